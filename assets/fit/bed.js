// The page of real filters opens once the server has made the predicted bed the design.
(() => {
  homog.commands["fit-use-bed"] = () => {
    homog.address.mark();
    homog.session.ask("fit-use-bed", null, "fit-use-bed", () => homog.address.visit("/real"));
  };
})();
