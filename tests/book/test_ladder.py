"""Part II's rivals, as its chapters write them, against figures from independent code."""

import ast
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from scipy.stats import sem

import xlmimo as xl
from tests.allocation.samples import REFERENCE
from tests.book.pages import ROOT, source
from xlmimo import traced

RUNNING, CAP = xl.Scenario(), 4 / 160
COPIED = {"ladder", "stream_snrs", "bits", "gained", "saved", "in_street"}
RIVALS = {"strongest", "focused", "two_dft_beams", "water_filled", "from_pilots"}


def functions(name):
    body = ast.parse(source(ROOT / f"book/{name}.ipynb", "code")).body
    plain = [each for each in body if isinstance(each, ast.FunctionDef) and not each.decorator_list]
    return {each.name: ast.unparse(each) for each in plain}


@pytest.fixture(scope="module")
def book():
    space = {"np": np, "xl": xl, "traced": traced, "brentq": brentq, "sem": sem, "cap": CAP}
    defined = functions("14-beams") | {"in_street": functions("15-street")["in_street"]}
    exec("\n".join(defined.values()), space)
    return SimpleNamespace(**space)


def test_the_later_pages_copy_the_ladder_faithfully():
    originals = functions("15-street") | functions("14-beams")
    for page in ("15-street", "which-method"):
        for name, text in functions(page).items():
            if name in COPIED | RIVALS:
                assert text == originals[name], (page, name)


def test_water_filling_on_the_reference_channels(book):
    streams = book.water_filled(REFERENCE.matrices, REFERENCE.snr)
    assert book.bits(streams).mean() == approx(20.903508, abs=1e-6)


def test_water_filling_leaves_a_weak_stream_dry(book):
    assert book.water_filled(np.diag([2, 1, 0.1]), 1) == approx([3.5, 0.125, 0])


def test_clean_pilots_give_the_array_gain_and_useless_ones_nothing(book):
    G = np.random.default_rng(1).normal(size=(500, 4, 160, 2)) @ [1, 1j]
    equal, white = np.linalg.eigvalsh(G @ G.conj().swapaxes(1, 2)) / 160, np.eye(160)
    clean, useless = (book.from_pilots(G, 160**0.5 * white, 1, db, cap=1) for db in (200, -200))
    assert np.sort(clean) == approx(80 / 2 * equal)
    assert useless.sum(axis=1).mean() == approx(equal.sum(axis=1).mean(), rel=0.05)


def test_useless_pilots_fall_back_on_the_past(book):
    heard_by_one_port = np.array([[[1, 0, 0, 0]]], complex)
    free, capped = (
        book.from_pilots(heard_by_one_port, heard_by_one_port, 8, -60, cap) for cap in (1, 0.25)
    )
    assert free == approx(8) and capped == approx(2)


def test_a_louder_copy_of_equal_power_saves_its_decibels(book):
    equal = np.random.default_rng(0).exponential(size=(50, 4))
    saved = book.saved({"Equal power": equal, "Louder": 10**0.7 * equal}, "Louder")
    assert saved == approx((7, 0), abs=1e-3)


@pytest.mark.parametrize(
    ("snr_db", "equal", "strongest", "dft", "best", "top"),
    [(10, 9.9, 0.1, 11.0, 12.2, 20.1), (38, 45.8, -0.1, 11.5, 13.2, 21.3)],
)
def test_the_ladder_on_rays(book, snr_db, equal, strongest, dft, best, top):
    known, fresh = xl.ray_channels(RUNNING, 300, 5), xl.ray_channels(RUNNING, 1000, 6)
    streams = book.contest(known, fresh, RUNNING, snr_db)
    assert book.bits(streams["Equal power"]).mean() == approx(equal, abs=0.15)
    names = ["Strongest 20", "Two DFT beams", "Fitted beams", "Instant CSI"]
    for name, figure in zip(names, [strongest, dft, best, top], strict=True):
        gain, error = book.gained(streams, name)
        assert gain == approx(figure, abs=0.05 + 4 * error), name
    assert round(book.saved(streams, "Fitted beams")[0]) == 10


@pytest.mark.slow
@pytest.mark.parametrize(
    ("snr_db", "strongest", "best", "top", "focusing"),
    [
        (10, (0.6, 2.2), (12.4, 14.7), (17.4, 18.9), (8.0, 8.7)),
        (38, (0.1, 1.7), (15.0, 17.3), (21.3, 21.3), (-8, -6)),
    ],
)
def test_the_ladder_in_the_street(book, snr_db, strongest, best, top, focusing):
    places = [book.in_street(place, snr_db) for place in traced.PLACES]

    def gains(name, **options):
        return np.array([book.gained(each, name, **options)[0] for each in places])

    names = ["Strongest 20", "Fitted beams", "Instant CSI"]
    for name, ends in zip(names, [strongest, best, top], strict=True):
        assert (gains(name).min(), gains(name).max()) == approx(ends, abs=0.15), name
    *in_sight, round_the_corner = gains("Focusing")
    assert (min(in_sight), max(in_sight)) == approx(focusing, abs=0.5) and round_the_corner < 0
    assert gains("Part I's powers", rival="Strongest 20") == approx(0, abs=0.1)
    assert (gains("Fitted beams", most=7.41).max() < 0.05) == (snr_db == 38)


@pytest.mark.parametrize(("distance", "plane"), [(30, 6.0), (10, 3.4)])
def test_plane_wave_beams_lose_at_broadside(distance, plane):
    scenario = RUNNING.replace(array=xl.ula(80, axis="y")).at_range(distance)
    snr = xl.from_db(38) / scenario.path_gain.mean()
    *fits, fresh = (
        xl.ray_channels(scenario, 800, seed, spherical=curved, rician_k=8).replace(snr=snr)
        for seed, curved in enumerate([False, True, True])
    )
    # A fit to the wrong wavefronts scores about 0.2 higher or lower with each set of samples.
    for seen, figure, slack in zip(fits, [plane, 10.1], [0.5, 0.25], strict=True):
        best = xl.maximize_capacity(seen, CAP, beams=True, validate=False, tolerance=0.01)
        assert xl.capacity_gain(fresh, best).mean == approx(figure, abs=slack)
