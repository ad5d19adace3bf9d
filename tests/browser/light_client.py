"""A tab without a browser: it speaks Streamlit's protocol, and costs the machine almost nothing."""

import asyncio
import json
import secrets
from contextlib import suppress

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets import ConnectionClosed
from websockets.asyncio.client import connect


class LightClient:
    """Use in an `async with` block. Like a browser, it polls the fragments that ask for that."""

    def __init__(self, server, page="", study="", visitor=None, sample="hierarchy"):
        self._address = f"ws://127.0.0.1:{server.port}/_stcore/stream"
        self._page, self._query = page, f"study={study}" if study else f"sample={sample}"
        self._cookie = f"reliatree_visitor={visitor or secrets.token_hex()}"
        # By place on the page: the element, its fragment, and the run that drew it.
        self._elements, self._polls, self._typed = {}, {}, {}
        # By fragment, the run that last asked for it to be polled.
        self._announced = {}
        self._run, self._idle, self._page_hash = 0, False, ""
        # A poll that ends meanwhile is not the answer to a change.
        self._whole_due = False
        self._changed, self._drawn = asyncio.Condition(), asyncio.Event()
        self._sent, self._edits, self._edited_in = {}, 0, 0

    async def __aenter__(self):
        self._socket = await connect(
            self._address, additional_headers={"Cookie": self._cookie}, proxy=None,
            subprotocols=["streamlit"], max_size=None, ping_interval=None, open_timeout=60,
        )  # fmt: skip
        self._listening = asyncio.create_task(self._listen())
        await self._rerun()
        return self

    async def __aexit__(self, *_):
        self._stop_polling()
        await self._socket.close()
        await self._listening

    def shown(self, kind):
        """The elements of one kind, such as "metric", in the page's order."""
        elements = (self._elements[place][0] for place in sorted(self._elements))
        return [getattr(e, kind) for e in elements if e.WhichOneof("type") == kind]

    def drew(self, kind):
        """Whether one has arrived since the last edit was answered by a new run."""
        fresh = (e for e, _, run in self._elements.values() if run > self._edited_in)
        return self._grid_shows(self._edits) and any(e.HasField(kind) for e in fresh)

    def _grid_shows(self, edit):
        return json.loads(self.shown("bidi_component")[0].json)["done"].get("light") == edit

    def has(self, kind, label):
        return any(element.label.startswith(label) for element in self.shown(kind))

    def says(self, text):
        return any(text in alert.body for alert in self.shown("alert"))

    async def until(self, condition, seconds=120):
        """Waits until a run has ended with `condition` true."""
        async with asyncio.timeout(seconds), self._changed:
            await self._changed.wait_for(
                lambda: self.shown("exception") or (self._idle and condition())
            )
        assert not self.shown("exception")

    async def type(self, label, text):
        self._typed[self._widget("text_input", label)[0]] = text
        await self._rerun()

    async def enter(self, place, column, text):
        """Into a cell of the editor."""
        (grid,) = self.shown("bidi_component")
        shown, self._edits = json.loads(grid.json), self._edits + 1
        command = {"do": "enter", "cells": [[place, column, text]], "number": self._edits}
        command |= {"view": shown["view"], "layout": shown["layout"]}
        self._edited_in = self._run
        self._sent[grid.id] = json.dumps({"outbox": {"grid": "light", "commands": [command]}})
        await self._rerun()

    async def sees(self, condition, seconds=120):
        """As `until`, though the run may still be going on."""
        async with asyncio.timeout(seconds):
            while not condition():
                self._drawn.clear()
                await self._drawn.wait()

    async def click(self, label):
        """The first such button in a dialog, or else on the page."""
        await self.until(lambda: self.has("button", label))
        await self._rerun(*self._widget("button", label))

    def _widget(self, kind, label):
        return next(
            (getattr(element, kind).id, fragment)
            for _, (element, fragment, _) in sorted(self._elements.items(), reverse=True)
            if element.WhichOneof("type") == kind and getattr(element, kind).label.startswith(label)
        )

    async def _rerun(self, pressed="", fragment="", polling=False):
        message = BackMsg()
        state = message.rerun_script
        state.page_name, state.page_script_hash = self._page, self._page_hash
        state.query_string, state.fragment_id, state.is_auto_rerun = self._query, fragment, polling
        for widget, text in self._typed.items():
            state.widget_states.widgets.add(id=widget, string_value=text)
        for widget, value in self._sent.items():
            state.widget_states.widgets.add(id=widget, json_value=value)
        if pressed:
            state.widget_states.widgets.add(id=pressed, trigger_value=True)
        self._idle &= polling
        self._whole_due |= not fragment
        await self._socket.send(message.SerializeToString())

    async def _poll(self, fragment, seconds):
        with suppress(ConnectionClosed):
            while True:
                await asyncio.sleep(seconds)
                await self._rerun(fragment=fragment, polling=True)

    def _stop_polling(self, fragments=None):
        for fragment in list(self._polls if fragments is None else fragments):
            if poll := self._polls.pop(fragment, None):
                poll.cancel()

    async def _listen(self):
        with suppress(ConnectionClosed):
            async for data in self._socket:
                message = ForwardMsg.FromString(data)
                self._take(message.WhichOneof("type"), message)
                self._drawn.set()
                if self._idle:
                    async with self._changed:
                        self._changed.notify_all()

    def _take(self, kind, message):
        if kind == "new_session":
            self._run, self._idle = self._run + 1, False
        elif kind == "navigation":
            self._page_hash = message.navigation.page_script_hash
        elif kind == "page_info_changed":
            self._query = message.page_info_changed.query_string
        elif kind == "delta" and message.delta.HasField("new_element"):
            drawn = message.delta.new_element, message.delta.fragment_id, self._run
            path = tuple(message.metadata.delta_path)
            if message.delta.new_element.HasField("empty"):
                self._elements = {p: e for p, e in self._elements.items() if p[: len(path)] != path}
            self._elements[path] = drawn
        elif kind == "auto_rerun":
            fragment, seconds = message.auto_rerun.fragment_id, message.auto_rerun.interval
            self._stop_polling([fragment])
            self._announced[fragment] = self._run
            self._polls[fragment] = asyncio.create_task(self._poll(fragment, seconds))
        elif kind == "script_finished":
            whole = message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY
            self._whole_due &= not whole
            if message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                self._idle = not self._whole_due
                self._clear_stale(whole)

    def _clear_stale(self, whole):
        redrawn = {fragment for _, fragment, run in self._elements.values() if run == self._run}
        self._elements = {
            place: (element, fragment, run)
            for place, (element, fragment, run) in self._elements.items()
            if run == self._run or not (whole or fragment in redrawn)
        }
        if whole:
            self._stop_polling([f for f, run in self._announced.items() if run != self._run])
