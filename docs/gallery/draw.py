"""Runs the examples and draws the gallery's pictures: all of them, or those that are named."""
import json
import pathlib
import subprocess
import sys
import tempfile

import matplotlib.pyplot as plt
import pandas as pd
import xarray as xr
from PIL import Image

HERE = pathlib.Path(__file__).resolve().parent
ROOT = HERE.parent.parent

LABELS = {
    "choke_opening_measurement": "Pressure at the foot (Pa)",
    "energy_drift": "Energy drift",
    "holdup": "Hold-up",
    "least_hydrate_margin": "Least hydrate margin (K)",
    "least_temperature": "Least temperature (K)",
    "level": "Level (m)",
    "liquid_inventory": "Liquid content (m³)",
    "mass_flow_upper_right": "Gas out (kg/s)",
    "pressure_left": "Inlet pressure (Pa)",
    "probe_level": "Level at the probes (m)",
    "probe_pressure": "Pressure at the probes (Pa)",
    "probe_u_lower": "Velocity at the bottom (m/s)",
    "temperature": "Temperature",
}

# What stands beside the hold-up's map, where that is not the hold-up's profiles.
CURVES = {
    "air_pocket": "probe_pressure",
    "blowdown": "least_temperature",
    "controlled_riser": "choke_opening_measurement",
    "cooling_line": "temperature",
    "dam_break_sill": "probe_level",
    "egg_sewer": "energy_drift",
    "gas_ramp_up": "liquid_inventory",
    "gaussian": "energy_drift",
    "hilly_line": "liquid_inventory",
    "line_packing": "mass_flow_upper_right",
    "manometer": "probe_u_lower",
    "pipe_gaussian": "energy_drift",
    "pipe_sloshing": "energy_drift",
    "pipeline": "least_hydrate_margin",
    "pump_trip": "probe_pressure",
    "riser_line": "pressure_left",
    "riser_rig": "pressure_left",
    "ritter": "level",
    "river_bump": "level",
    "severe_slugging": "pressure_left",
    "sloshing": "energy_drift",
    "stoker": "level",
    "valve_closure": "probe_pressure",
}
MAPPED = {"air_pocket": "pressure", "cooling_line": "temperature", "pipeline": "temperature",
          "toumi": "pressure", "valve_closure": "pressure"}


def twofluid(*words):
    subprocess.run([ROOT / "build/twofluid", *words, "--quiet"], check=True, capture_output=True)


def draw_run(name, folder, left, right):
    twofluid("run", ROOT / f"cases/{name}.lua", "-o", folder)
    with xr.open_dataset(f"{folder}/solution.nc") as run:
        mapped = MAPPED.get(name, "holdup")
        left.pcolormesh(run.s_cell, run.time, run[mapped], shading="nearest")
        left.set(title=mapped.replace("holdup", "hold-up").capitalize(), xlabel="Distance (m)",
                 ylabel="Time (s)")
        curve = run[CURVES.get(name, "holdup")]
        if "s_cell" in curve.dims:
            for frame in (0, (len(run.time) - 1) // 2, -1):
                right.plot(run.s_cell, curve[frame], label=f"{float(run.time[frame]):.4g} s")
                if f"exact_{curve.name}" in run:
                    right.plot(run.s_cell, run[f"exact_{curve.name}"][frame], "k:")
            right.legend(frameon=False)
        else:
            right.plot(run.time, curve)
        right.set(title=LABELS[curve.name],
                  xlabel="Distance (m)" if "s_cell" in curve.dims else "Time (s)")


def draw_laboratory(name, folder, left, right):
    rows = pathlib.Path(folder, "rows.csv")
    rows.write_text("vsg\n" + "".join(f"{0.5 * 1.2 ** n}\n" for n in range(24)))
    twofluid("steady", ROOT / f"cases/{name}.lua", "--rows", rows, "-o", f"{folder}/out")
    table = pd.read_csv(f"{folder}/out/steady.csv")
    for axes, column, title in ((left, "holdup", "Hold-up"),
                                (right, "pressure_gradient", "Pressure gradient (Pa/m)")):
        axes.semilogx(table.vsg, table[column], ".-")
        axes.set(title=title, xlabel="Superficial gas velocity (m/s)")


def draw_network(name, folder, left, right):
    twofluid("run", ROOT / f"cases/{name}.lua", "-o", folder)
    parts = json.loads(pathlib.Path(folder, "summary.json").read_text())
    with xr.open_dataset(f"{folder}/solution.nc") as run:
        for node in parts["nodes"]:
            left.plot(run.time, run[f"{node}_pressure"])
        for duct in parts["ducts"]:
            right.plot(run.time, run[f"{duct}_mass_flow_upper_right"])
    left.set(title="Pressure at the nodes (Pa)", xlabel="Time (s)")
    right.set(title="Gas in the ducts (kg/s)", xlabel="Time (s)")


DRAWINGS = {"annulus": draw_network, "field": draw_network, "gas_grid": draw_network,
            "laboratory": draw_laboratory}


def draw(name):
    figure, axes = plt.subplots(1, 2, figsize=(5.6, 2), dpi=100, layout="constrained")
    with tempfile.TemporaryDirectory() as folder:
        DRAWINGS.get(name, draw_run)(name, folder, *axes)
    picture = HERE / f"{name}.png"
    figure.savefig(picture)
    plt.close(figure)
    Image.open(picture).convert("RGB").quantize(256, Image.Quantize.FASTOCTREE).save(picture, optimize=True)


plt.rcParams.update({"font.size": 8, "axes.titlesize": 9, "lines.linewidth": 1.2})
for example in sys.argv[1:] or sorted(path.stem for path in ROOT.glob("cases/*.lua")):
    draw(example)
