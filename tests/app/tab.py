"""A browser tab without the browser. It finds what a control sends in the page's own layout."""

import base64
import json
from dataclasses import replace
from functools import cache
from unittest.mock import patch

from dash.development.base_component import Component

from homog_app.framework import replies
from homog_app.framework.page import PAGES, View
from homog_app.framework.sliders import Slider


@cache
def lineages(path):
    """By id, the properties of a component and of each one that holds it, innermost first."""
    found = {}

    def visit(node, outer):
        if isinstance(node, list | tuple):
            for child in node:
                visit(child, outer)
        elif isinstance(node, Component):
            props = node.to_plotly_json()["props"]
            found[props.get("id")] = [props, *outer]
            visit(props.get("children"), [props, *outer])

    visit(PAGES[path].layout(), [])
    return found


class Tab:
    """Its pages solve nothing, unless `results` is called."""

    def __init__(self, path="/", options=None, link=None):
        self.path, self.workspace = path, None
        self.go(path, options, link)

    def request(self, *actions):
        return {"serial": 1, "page": self.path, "workspace": self.workspace, "actions": list(actions)}

    def act(self, type, value=None, **more):
        unsolved = {self.path: replace(PAGES[self.path], view=lambda _: View({}))}
        with patch.dict(PAGES, unsolved), patch.object(Slider, "reach", lambda *_: None):
            self.reply = replies.settle(self.request({"type": type, "value": value, **more}))
        assert replies.UNEXPECTED not in str((self.reply.get("error"), self.reply["notices"]))
        self.workspace = json.loads(json.dumps(self.reply["workspace"]))
        return self

    @property
    def refused(self):
        """Whether the last action was refused."""
        return any(notice["failed"] for notice in self.reply["notices"])

    @property
    def said(self):
        return " ".join(line for notice in self.reply["notices"] for line in notice["lines"])

    def go(self, path, options=None, link=None, kept=None):
        self.path = path
        return self.act("arrive", {"page": path, "options": options or {}, "link": link, "kept": kept})

    def reload(self):
        kept, self.workspace = self.workspace, None
        return self.go(self.path, kept["options"], self.reply["link"], kept)

    def by_link(self):
        return Tab(self.path, self.workspace["options"], self.reply["link"])

    def by_saved_file(self):
        saved = replies.export(self.request() | {"kind": "design"})
        assert base64.b64decode(saved["data"])
        other = Tab().act("open-file", {"name": saved["name"], "data": saved["data"]})
        for answer in other.reply["answers"]:
            other.go(answer["answer"])
        return other

    def props(self, id):
        return self.reply.get("controls", {}).get(id, {})

    def shows(self, id):
        """Whether the control is on this page, and not hidden."""
        if id not in lineages(self.path) or "controls" not in self.reply:
            return False
        lineage = lineages(self.path)[id]
        return not any(self.props(each.get("id")).get("hidden", each.get("hidden")) for each in lineage)

    def _sender(self, id):
        return next(each for each in lineages(self.path)[id] if {"data-action", "data-slider"} & each.keys())

    def click(self, id):
        sender = self._sender(id)
        return self.act(sender["data-action"], json.loads(sender["data-value"]))

    def type(self, box, text):
        sender = self._sender(box)
        if "data-slider" in sender:
            return self.act("slide", {"id": sender["data-slider"], "to": text}, box=box, text=text)
        fixed = json.loads(sender["data-value"])
        return self.act(sender["data-action"], fixed | {"to": text} if fixed else text, box=box, text=text)

    def text(self, box):
        if box in self.reply["boxes"]:
            return self.reply["boxes"][box]["text"]
        slider = self.reply["sliders"].get(box.removesuffix("-box"))
        return f"{slider['value']:.12g}" if slider else self.props(box).get("value")

    def controls(self):
        """All that the controls show: the text of each box, and which buttons are pressed."""
        shown = [id for id in lineages(self.path) if id and self.shows(id)]
        return {id: (self.text(id), self.props(id).get("aria-pressed")) for id in shown}

    def results(self):
        reply = replies.settle(self.request())
        return reply.get("error"), {key: values.tobytes() for key, values in reply.get("frame", {}).items()}
