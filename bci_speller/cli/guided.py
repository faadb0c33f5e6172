"""Plain `bci-speller`: a window that takes the carer from choosing a user to spelling."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from bci_speller.cli.sitting import SIMULATED_USER, open_user, run_calibration
from bci_speller.core.errors import SpellerError
from bci_speller.session.guidance.aids import aids
from bci_speller.session.guidance.dialogs import Dialogs
from bci_speller.session.guidance.readiness import (
    can_start_blank,
    model_to_spell_with,
    plan_spelling,
    settings_to_spell_with,
)
from bci_speller.session.jobs import Result
from bci_speller.session.processes.launcher import Launcher
from bci_speller.session.processes.supervisor import CarerQuit, Supervisor
from bci_speller.session.settings import Settings, change_setting, load_settings
from bci_speller.simulation.source import is_simulated
from bci_speller.storage import profiles
from bci_speller.storage.profiles import Profile

log = logging.getLogger(__name__)


def guided_start(data_dir: Path) -> None:
    with suppress(CarerQuit):
        while True:
            with Supervisor() as supervisor:  # a new one, so that each user gets the warning
                Guide(supervisor, data_dir).run()


class Guide:
    def __init__(self, supervisor: Supervisor, data_dir: Path) -> None:
        self._supervisor, self._data_dir = supervisor, data_dir
        self._dialogs = Dialogs(supervisor)

    def run(self) -> None:
        """Returns when the carer wants another user or amplifier."""
        self._supervisor.configure(load_settings().configure(simulated=True))
        with self._explaining("Start again"):
            self._serve_a_user()

    @contextmanager
    def _explaining(self, way_on: str) -> Iterator[None]:
        try:
            yield
        except SpellerError as error:
            log.error("%s", error)
            self._dialogs.tell("That did not work", str(error), way_on)

    def _serve_a_user(self) -> None:
        folder = self._data_dir
        users = [
            user for user in profiles.list_users(folder) if user not in (SIMULATED_USER, "demo")
        ]
        user = self._dialogs.user(users, profiles.recall(folder).get("user"))
        profile, settings = open_user(folder, user, None)
        profiles.remember(folder, user=profile.name)
        source = self._dialogs.amplifier(settings.source)
        if is_simulated(source):
            profile = Profile.open(folder, SIMULATED_USER)
        profile.set_setting(("source",), source)
        with profile.lock():
            while True:
                settings = load_settings(None, profile.settings_path)
                with self._explaining("Back to the menu"):
                    if not self._offer_next_step(profile, settings):
                        return

    def _offer_next_step(self, profile: Profile, settings: Settings) -> bool:
        model = profile.latest_model(settings.paradigm)
        match self._dialogs.next_step(
            profile.name, settings, bool(model), can_start_blank(settings)
        ):
            case "calibrate":
                self._calibrate(profile, settings)
            case "confirm":
                self._confirm(profile, settings, model)
            case "spell":
                self._spell(profile, settings, checked=False)
            case "check":
                self._launch(settings).run("check")
            case "adjust":
                self._dialogs.adjust(profile, settings)
            case "quit":
                raise CarerQuit
            case _:
                return False
        return True

    def _launch(self, settings: Settings) -> Launcher:
        self._dialogs.wait("Connecting to the amplifier.")
        return Launcher(self._supervisor, settings)

    def _calibrate(self, profile: Profile, settings: Settings) -> None:
        result = run_calibration(self._launch(settings), profile)
        if result.weak:
            self._offer_aids(profile, settings, result)
        elif result.completed and self._dialogs.go_on(
            "Calibrated", result.summary, "Start spelling"
        ):
            self._spell(profile, settings)

    def _offer_aids(self, profile: Profile, settings: Settings, result: Result) -> None:
        offers = {aid.label: aid for aid in aids(settings)}
        title = "Calibration failed" if result.failed else "The responses are weak"
        choices = {"back": "Change nothing"} | {label: label for label in offers}
        if aid := offers.get(self._dialogs.choose(title, choices, result.summary)):
            change_setting(profile, aid.place, aid.value)

    def _confirm(self, profile: Profile, settings: Settings, model: Path | None) -> None:
        result = self._launch(settings).run("confirm", folder=profile.folder, model=model)
        if result.failed:
            if self._dialogs.go_on("Please calibrate", result.summary, "Calibrate"):
                self._calibrate(profile, settings)
        elif result.completed and self._dialogs.go_on("Ready", result.summary, "Start spelling"):
            self._spell(profile, settings)

    def _spell(self, profile: Profile, settings: Settings, checked: bool = True) -> None:
        model, plan = model_to_spell_with(profile, settings), plan_spelling(profile, settings)
        self._launch(settings_to_spell_with(settings, model)).run(
            "spell", folder=profile.folder, model=model, check_first=not checked, **plan
        )
