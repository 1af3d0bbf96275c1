"""A browser's tab on `/real`, as the server sees it: a workspace, and one request after another."""

from homog_app.framework.replies import settle
from homog_app.framework.workspace import Workspace


class Tab:
    def __init__(self, example=None, design=None):
        self.path = "/real"
        self.workspace = Workspace(design=design).model_dump(mode="json") if design else None
        self.act("arrive", {"page": self.path, "options": {"example": example} if example else {}})

    def request(self, *actions, **more):
        return {"page": self.path, "workspace": self.workspace, "actions": list(actions), **more}

    def act(self, type, value=None, **more):
        self.reply = settle(self.request({"type": type, "value": value, **more}))
        assert "error" not in self.reply, self.reply["error"]
        self.workspace = self.reply["workspace"]
        return self

    def visit(self, path):
        self.path = path
        return self.act("arrive", {"page": path, "options": {}})

    def type(self, name, text):
        box = f"{self.design.kind.key}-{name.replace('_', '-')}-box"
        return self.act("real-typed", {"id": name, "to": text}, box=box, text=text)

    @property
    def design(self):
        return Workspace(**self.workspace).design

    @property
    def given(self):
        return self.design.kind.given

    @property
    def said(self):
        return " ".join(line for notice in self.reply["notices"] for line in notice["lines"])

    def props(self, id):
        return (self.reply["controls"] | self.reply["props"])[id]

    def words(self, id):
        return str(self.props(id)["children"])

    def number(self, key):
        return float(self.reply["frame"][key][0])
