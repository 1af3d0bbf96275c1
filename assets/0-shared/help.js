// Points the header's Help at the open page's part of the manual, before the link is shown or followed.
for (const type of ["pointerover", "focusin", "click"]) {
  addEventListener(type, ({ target }) => {
    if (target.id !== "help") return;
    target.href = JSON.parse(target.dataset.pages)[homog.session.page()?.path] ?? target.dataset.start;
  }, true);
}
