import gc
import pickle

import numpy as np
import pytest

import abem

IMPEDANCE = 1.204 * 343


def polygon(count):
    angles = 2 * np.pi * np.arange(count) / count
    ends = np.arange(count)
    return np.column_stack([np.cos(angles), np.sin(angles)]), np.column_stack([ends, np.roll(ends, -1)])


def test_a_ball_that_oscillates_on_scattered_points_has_its_exact_field():
    cloud = np.random.default_rng(1).normal(size=(600, 3))
    cloud /= np.linalg.norm(cloud, axis=1, keepdims=True)
    hertz, speeds = np.array([40.0, 60.0]), np.array([0.1 + 0.2j, 0.3j])
    velocity = np.broadcast_to(speeds.conj()[:, None, None] * [0, 0, 1], (2, 600, 3))
    lines = []

    result = abem.solve(
        "sphere",
        velocity_field=abem.VelocityField(cloud, velocity, hertz),
        time_convention="plus",
        points=[[0, 0, 2], [0, 3, -4]],
        far_field=[0, 0, 2],
        progress=lines.append,
    )

    # p = i rho c v cos(theta) h1(kr) / h1'(k), where h1(x) = -exp(ix) (x + i) / x^2.
    k = 2 * np.pi * hertz / 343
    factor = 1j * IMPEDANCE * speeds / (np.exp(1j * k) * (2 * k + 2j - 1j * k**2) / k**3)
    kr = np.outer(k, [2, 5])
    exact = factor[:, None] * [1, -0.8] * -np.exp(1j * kr) * (kr + 1j) / kr**2
    assert result.field.dims == ("frequency", "excitation", "point")
    np.testing.assert_allclose(result.field[:, 0], exact, rtol=1e-2)
    np.testing.assert_allclose(result.far_field.sel(direction=[0, 0, 5], excitation=0), -factor / k, rtol=1e-2)
    np.testing.assert_array_equal(result.frequency, hertz)
    assert any("volume flow" in line for line in lines)


def test_groups_tables_fields_and_sources_make_named_load_cases():
    vertices, ends = polygon(48)
    front = vertices[ends].mean(axis=1)[:, 0] > 0
    normals = vertices[ends].mean(axis=1) / np.cos(np.pi / 48)
    name = "ünï \\ [[group]] #"

    result = abem.solve(
        abem.Mesh(vertices, ends, {name: front, "back": np.flatnonzero(~front)}),
        frequency=100,
        bc="hard",
        time_convention="minus",
        groups=[
            {"name": name, "velocity": 2j, "case": "plain"},
            {"name": name, "velocity": abem.Table([50, 150], [1j, 3j]), "case": "table"},
            {"name": name, "velocity_field": abem.VelocityField(vertices, 2j * normals, None, ends, "elements")},
        ],
        sources=[{"position": [3, 0], "volume_velocity": 1e-3, "phase": 90, "case": "fan"}],
        sum=True,
        progress=False,
    )

    far = result.far_field.sel(frequency=100)
    assert list(result.excitations) == ["0", "plain", "table", "fan", "sum"]
    np.testing.assert_allclose(far.sel(excitation="table"), far.sel(excitation="plain"), rtol=1e-4)
    np.testing.assert_allclose(far.sel(excitation=0), far.sel(excitation="plain"), rtol=1e-4)
    np.testing.assert_allclose(far.sel(excitation="sum"), far[:4].sum(axis=0), rtol=1e-3)
    assert result.field.shape == (1, 5, 0)


def test_an_interpolated_sweep_can_be_evaluated_resumed_and_handed_on():
    result = abem.solve("circle", bc="hard", frequency="log:30:100:40", tolerance=0.02, progress=False)
    near = abem.evaluate(result, points=np.array([[0, 2]]), progress=False)
    solved = result.solved.sum()
    result = abem.resume(result, tolerance=1e-3, progress=False)

    assert 4 < solved < result.solved.sum() < 40
    assert result.estimated_error.max() < 1e-3
    assert near.level.shape == (40, 1, 1)
    assert pickle.loads(pickle.dumps(result.target_strength)).dims == ("frequency", "excitation")
    assert result.far_field.to_xarray().x.values[180] == -1
    with pytest.raises(KeyError, match="no label 31"):
        result.far_field.sel(frequency=31)

    folder = result.folder
    assert result.report.exists()
    del result
    gc.collect()
    assert not folder.exists()


def test_a_missed_tolerance_is_a_warning_and_keeps_its_results(tmp_path):
    with pytest.warns(abem.AbemWarning) as caught:
        abem.solve("square", k=3, direction=[[-1, 1], [0, 1]], tolerance=1e-7, max_levels=1, out=tmp_path)

    assert caught[-1].category is abem.ToleranceWarning
    assert abem.Result(tmp_path).far_field.shape == (1, 2, 360)


@pytest.mark.parametrize(
    ("input", "flags", "message"),
    [
        ("sphere", {"k": 1, "colour": "red"}, "Unknown flag --colour"),
        ("circle", {"frequency": 9, "impedance": abem.Table([1, 2], [400, np.nan])}, "Line 3: expected a finite"),
        (abem.Mesh([[0, 0], [1, 0]], [[0, 2]]), {"k": 1}, r"Element 0 is \[0 2\], but there are 2 vertices"),
        ("cube", {"velocity_field": abem.VelocityField(np.eye(3), np.ones((2, 3)))}, r"shape \(1, 3, 3\)"),
        ("case.toml", {"groups": [{"name": "a"}]}, "its own groups"),
    ],
)
def test_bad_input_raises_the_message(input, flags, message):
    with pytest.raises(abem.InputError, match=message):
        abem.solve(input, progress=False, **flags)


def test_a_missing_program_is_named(monkeypatch, tmp_path):
    monkeypatch.setenv("ABEM", str(tmp_path / "none"))

    with pytest.raises(abem.AbemError, match="set ABEM"):
        abem.solve("sphere", k=1)
