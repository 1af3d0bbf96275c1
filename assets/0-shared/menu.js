// On a narrow screen the pages and the tools fold away behind one button.
(() => {
  const button = () => document.getElementById("menu");
  const isOpen = () => button()?.getAttribute("aria-expanded") === "true";
  const show = (open) => button().setAttribute("aria-expanded", open);

  Object.assign(homog.commands, {
    menu: () => show(!isOpen()),
    skip: () => document.getElementById("page").focus(),
  });

  function close() {
    if (document.activeElement.closest("#menu-items")) button().focus();
    show(false);
  }

  addEventListener("click", ({ target }) => isOpen() && target.closest("#menu-items :is(a, button)") && close());
  document.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !isOpen()) return;
    event.preventDefault();
    close();
  });
})();
