import subprocess

import pytest

from bci_speller.cli.guided import Guide
from bci_speller.core import messages as m
from bci_speller.session.processes.supervisor import CarerQuit, Supervisor
from bci_speller.session.settings import load_settings
from bci_speller.storage.profiles import Profile, list_users
from tests.session.sittings import press

# A busy machine's late frames spoil a code, but not flashes, which each have a marker.
FLASHES = """\
paradigm: p300
participant: {strength: 4, spasms_per_hour: 0}
keyboard: {rows: 3, columns: 3}
calibration: {trials: 8, seconds: 2.7, cue_seconds: 0.3}
speller: {pause: 0.4, capitals: upper, sound: no}
display: {window_size: [480, 600]}
"""


class Carer(Supervisor):
    """Answers each panel by real key presses, in the real window."""

    def __init__(self, *answers):
        super().__init__(acknowledged=True)
        self.answers, self.titles, self.text = list(answers), [], ""

    def ask(self, panel):
        if self._quitting:
            return super().ask(panel)
        self.titles.append(panel.title)
        answer = self.answers.pop(0)
        self.show(m.Scene(panel=panel))
        self.configure(self._configure)  # its answer shows that the panel is on screen
        if panel.asks_text:
            press("shift")
            subprocess.run(["xdotool", "type", answer], check=True)
            press("Return")
        elif answer == "Enter":
            press("Return")
        else:
            press(str(1 + [answer in choice.label for choice in panel.choices].index(True)))
        while not isinstance(heard := self._next_from_display(), m.Answered):
            pass
        return heard.answer

    def _from_engine(self, message):
        super()._from_engine(message)
        if isinstance(message, m.Show) and message.scene.text and not self.text:
            self.text = message.scene.text
            press("Escape", "sleep", "1.5", "key", "q")


def guide(folder, *answers):
    with Carer(*answers) as carer, pytest.raises(CarerQuit):
        Guide(carer, folder).run()
    assert not carer.answers
    return carer


def test_a_carer_adds_a_user_calibrates_and_spells_and_is_remembered(xvfb, tmp_path):
    practice = Profile.open(tmp_path, "simulated")
    practice.settings_path.write_text(FLASHES, encoding="utf-8")
    first = guide(tmp_path, "Bed 4", "simulated", "Calibrate", "Start spelling")
    assert first.titles[-2:] == ["What next?", "Calibrated"]
    assert first.text
    assert "Bed 4" in list_users(tmp_path)
    second = guide(tmp_path, "Enter", "Curry", "", "Fit the speller", "Contrast", "Gentler", "Quit")
    assert "Where is the amplifier?" in second.titles
    guide(tmp_path, "Enter", "Enter", "", "Quit")
    settings = load_settings(None, Profile.find(tmp_path, "bed 4").settings_path)
    assert (settings.source, settings.display.contrast) == ("curry://localhost:4455", 0.7)
