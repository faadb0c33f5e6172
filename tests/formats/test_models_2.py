from bci_speller.storage.models import load_model
from tests.decoding.follower import flashed, following
from tests.decoding.scenes import decide, marks
from tests.formats.released import SECOND


def test_a_model_of_the_surround():
    """It was trained on `flashed(0, 0, 2)`, on a grid of 20 Hz to keep it small."""
    model = load_model(SECOND / "model-p300.npz")
    assert model.decoder.response.surround == 6
    assert marks(decide(flashed(1, target=0, surround=2), model)) == "+" * 12


def test_a_model_of_a_response_that_rises():
    """It was trained on `following(0)`, on a grid of 32 Hz."""
    model = load_model(SECOND / "model-ssvep.npz")
    assert model.decoder.response.rise == 0.5
    assert marks(decide(following(1), model, fixed=2.0)) == "++++++"
