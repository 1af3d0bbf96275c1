"""A stateful test of any page: no sequence of its actions loses or changes what was typed."""

from typing import NamedTuple

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from tests.app.tab import Tab, lineages

NONSENSE = "3 kg?"


class Use(NamedTuple):
    """How a page is used. Controls go by their ids, and any that is hidden at the time is passed over."""

    # By box, texts to type in it.
    boxes: dict[str, list[str]]
    # The buttons of each switch. One that toggles stands alone. There and back must change nothing.
    switches: tuple[tuple[str, ...], ...] = ()
    # By box or button, the boxes whose values it may change: those that follow from it, or that it replaces.
    changes: dict[str, tuple[str, ...]] = {}  # noqa: RUF012
    # Buttons to press first, so that sequences start where most boxes are in sight.
    start: tuple[str, ...] = ()
    # Whether its results are quick enough to compare too, beside its controls and its workspace.
    solve: bool = False

    def plus(self, boxes, switches=(), **more):
        return self._replace(boxes=self.boxes | boxes, switches=(*self.switches, *switches), **more)


class Visit(RuleBasedStateMachine):
    def __init__(self, path, use):
        super().__init__()
        self.path, self.use, self.tab = path, use, Tab(path)
        # By box: its label then, which names its unit, and the text that it must go on showing.
        self.given = {}
        for button in self.use.start:
            self.tab.click(button)

    def label(self, box):
        return str(self.tab.props(box.removesuffix("-box") + "-label"))

    def note_changes(self, control):
        for box in self.use.changes.get(control, ()):
            self.given.pop(box, None)

    def click(self, button):
        if self.tab.shows(button):
            self.tab.click(button)
            self.note_changes(button)

    def enter(self, box, text):
        self.tab.type(box, text)
        self.given.pop(box, None)
        if self.tab.refused:
            assert (self.tab.text(box), self.tab.reply["boxes"][box]["message"]) == (text, self.tab.said)
            return
        self.note_changes(box)
        # A number given in other units than those now shown follows from the new entry.
        self.given = {key: held for key, held in self.given.items() if held[0] == self.label(key)}
        self.given[box] = self.label(box), self.tab.text(box)

    def pressed(self, switch):
        return next((id for id in switch if self.tab.props(id).get("aria-pressed") == "true"), None)

    def switches(self):
        return [switch for switch in self.use.switches if self.tab.shows(switch[0])]

    @rule(data=st.data())
    def type(self, data):
        box = data.draw(st.sampled_from([box for box in self.use.boxes if self.tab.shows(box)]))
        self.enter(box, data.draw(st.sampled_from([*self.use.boxes[box], NONSENSE])))

    @rule(data=st.data())
    def press(self, data):
        if self.switches():
            button = data.draw(st.sampled_from([id for switch in self.switches() for id in switch]))
            self.click(button)

    @rule(data=st.data())
    def type_while_a_switch_is_off(self, data):
        if self.switches():
            boxes = data.draw(st.permutations(list(self.use.boxes)))[:3]
            self.detour(data.draw(st.sampled_from(self.switches())), boxes)

    def detour(self, switch, boxes):
        """Fill the boxes that a switch hides, switch it off, type in `boxes`, and switch it on again."""
        back = self.pressed(switch) or switch[0]
        away = next((id for id in switch if id != back), switch[0])
        in_sight = [box for box in self.use.boxes if self.tab.shows(box)]
        self.click(away)
        hidden = [box for box in in_sight if not self.tab.shows(box)]
        self.click(back)
        for box in hidden:
            if self.tab.shows(box):
                self.enter(box, self.use.boxes[box][0])
        self.click(away)
        for box in boxes:
            if self.tab.shows(box):
                self.enter(box, self.use.boxes[box][-1])
        self.click(back)

    @rule(data=st.data())
    def off_and_on_is_the_identity(self, data):
        for switch in data.draw(st.permutations(self.switches()))[:2]:
            before, back = self.tab.controls(), self.pressed(switch)
            if len(switch) > 1 and not back:
                continue
            self.tab.click(next((id for id in switch if id != back), switch[0]))
            if self.tab.refused:
                continue
            announced = self.tab.said
            self.tab.click(back or switch[0])
            refusals = {box for box, text in before.items() if text[0] == NONSENSE}
            # A switch may bring another with it, if it says so.
            assert announced or refusals or self.tab.controls() == before

    @rule(other=st.sampled_from(["/", "/cell", "/learn"]), reload=st.booleans())
    def leave_and_come_back(self, other, reload):
        before = self.tab.controls()
        self.tab.go(other)
        if reload:
            self.tab.reload()
        assert self.tab.go(self.path).controls() == before

    @rule()
    def a_saved_file_and_a_link_give_the_same_view(self):
        opened, linked = self.tab.by_saved_file(), self.tab.by_link()
        assert (opened.workspace, opened.controls()) == (self.tab.workspace, self.tab.controls())
        assert linked.workspace == self.tab.workspace | {"refused": {}}
        self.tab = opened

    @invariant()
    def what_was_typed_is_still_shown(self):
        for box, (label, text) in self.given.items():
            is_off = self.tab.text(box) == "perfect sink"
            if self.tab.shows(box) and self.label(box) == label and not is_off:
                assert self.tab.text(box) == text, box

    def teardown(self):
        if self.use.solve:
            assert self.tab.by_link().results() == self.tab.results()


def check_nothing_is_lost(path, use, examples=10):
    buttons = {id for switch in use.switches for id in switch}
    assert {*use.boxes, *use.changes, *buttons} <= lineages(path).keys()
    # A value that was set aside drifts only in such a detour, which a few random sequences may miss.
    for switch in use.switches:
        visit = Visit(path, use)
        if switch in visit.switches():
            visit.detour(switch, use.boxes)
            visit.what_was_typed_is_still_shown()
    limits = settings(max_examples=examples, stateful_step_count=20)
    run_state_machine_as_test(lambda: Visit(path, use), settings=limits)
