"""A small job for each workflow, as its command, and the files that those read."""

import numpy as np

import qdesk
from qdesk.api.calling import input_keyword
from qdesk.api.inputs import keyword_of
from qdesk.cli.main import command_parser
from qdesk.core.data.table import Table
from qdesk.io.las import write_las
from qdesk.io.segy import write_segy
from qdesk.io.tables import write_table
from qdesk.workflows.catalogue import workflow_named
from qdesk.workflows.job import offered
from tests.synthetic.cmp_gathers import Layers
from tests.synthetic.gas_pockets import Pocket, Reflector, Survey
from tests.synthetic.layered import BeddedWell
from tests.synthetic.rock_wells import true_logs, write_well_las
from tests.synthetic.stacks import as_stack, reflections, with_noise

_ROCK = "--porosity 0.3 --k-dry 2.6 --g-dry 3.2 --k-mineral 36 --k-brine 2.64 --k-hydrocarbon 0.08"
_HORIZONS = "--horizon top.csv --horizon base.csv"
_BODY = "line.sgy --at 60,500 --width 30 --thickness 100 --q 12"
_GATHERS = "gathers.sgy --velocity velocity.csv"
JOBS = {
    "arbitrary-line": "cube.sgy --through 0,0,150,100",
    "attribute": "line.sgy --name centroid",
    "block-bias": "well.las --blocks 5,20 --receivers 150:600:50",
    "change-section": "line.sgy monitor.sgy --above 150,450",
    "cmp-q": _GATHERS,
    "compare-q": "rock.las --vsp vsp_q.csv --intervals 1020,1180",
    "compensate": "line.sgy --q-model q.csv --max-gain 20",
    "compensation-gain": "line.sgy --q 80",
    "condition": "gathers.sgy",
    "depth-q": "vsp.sgy --depths 150,600",
    "export": "top.csv",
    "feasibility": "well.las --zone 300,500 --trials 10 --receivers 150:600:30",
    "fluid-call": "vsp_q.csv --logs rock.las",
    "gather-model": "layers.csv --offsets 0:600:200 --dt 4 --length 800",
    "horizon-map": "cube.sgy --horizon cube_top.csv",
    "logs": "rock.las --fluid gas --sw 0.5",
    "map-crossplot": "top.csv base.csv",
    "mechanisms": "--logs rock.las",
    "migrate": f"{_GATHERS} --q-model q.csv --max-depth 600 --depth-step 20",
    "pick-velocity": "gathers.sgy",
    "plant": _BODY,
    "plant-test": _BODY,
    "q-model": "--from q.csv",
    "reflection-split": "at_well.sgy --logs well.las --at 4 --times 200,520",
    "remaining-q": "line.sgy --q 80",
    "saturation": f"vsp_q.csv {_ROCK}",
    "shadows": "monitor.sgy",
    "smallest-shadow": "line.sgy --widths 30 --tops 600",
    "smooth-q": "line.sgy",
    "stack": _GATHERS,
    "stack-q": f"line.sgy {_HORIZONS} --average 9",
    "survey-change": "line.sgy monitor.sgy --above 150,450 --below 700,1200",
    "time-lapse": f"line.sgy monitor.sgy {_HORIZONS} {_ROCK}",
    "tomography": "pocket.sgy --velocity pocket_velocity.csv",
    "track": "line.sgy --seed 60,400",
    "vsp-model": "well.las --receivers 150:600:50 --dt 2 --length 600",
    "vsp-pick": "vsp.sgy",
    "vsp-q": "vsp.sgy --intervals 100,400,700",
    "vsp-step": "vsp.sgy",
    "well-tie": "at_well.sgy well.las --at 4",
    "window-q": "line.sgy --upper 20,60,300,500 --lower 20,60,900,1100",
}


def parsed(name):
    """The job's workflow, the files of each input, and what is typed for each option."""
    workflow, given = (
        workflow_named(name),
        vars(command_parser(name).parse_args([*JOBS[name].split(), "-o", "-"])),
    )
    files = {each: np.atleast_1d(given[each.name]).tolist() for each in workflow.inputs if given[each.name]}
    return (
        workflow,
        files,
        {flag: given[flag] for flag in offered(workflow.settings()) if given[flag] is not None},
    )


def from_python(name, read):
    _, files, options = parsed(name)
    inputs = {input_keyword(each): [read(path) for path in paths] for each, paths in files.items()}
    return getattr(qdesk, keyword_of(name))(**inputs, **{keyword_of(flag): v for flag, v in options.items()})


def write_files(folder):
    earth = BeddedWell(2, scatter=0.09)
    write_las(earth.well(), folder / "well.las")
    write_well_las(folder / "rock.las", true_logs(401))
    write_segy(earth.vsp(step_m=20, noise=0.002), folder / "vsp.sgy")
    write_segy(earth.line(noise=0.02), folder / "at_well.sgy")
    _write_stacks(folder)
    layers = Layers()
    pocket = Survey((Pocket(600, 300),), (Reflector(450), Reflector(700)), length_m=1200)
    for name, gathers in {"gathers": layers.survey(cmps=5), "pocket": pocket.gathers()}.items():
        write_segy(gathers, folder / f"{name}.sgy")
    tables = {
        "velocity": layers.velocity_table().columns,
        "pocket_velocity": pocket.velocity_table().columns,
        "q": {"top_ms": [0, 600], "q": [80, 50]},
        "top": {"cdp": np.arange(1, 121), "time_ms": np.full(120, 400.0)},
        "base": {"cdp": np.arange(1, 121), "time_ms": 1000 + np.linspace(-1, 1, 120)},
        "cube_top": {
            "inline": np.arange(48) // 8 + 100,
            "crossline": np.arange(48) % 8 * 2 + 200,
            "time_ms": [400] * 48,
        },
        "layers": {
            **{"thickness_m": [400, 200], "vp_m_s": [2000, 2600], "vs_m_s": [900, 1400]},
            **{"density_kg_m3": [2100, 2300], "qp": [80, 40], "qs": [60, 40]},
        },
        "vsp_q": {
            **{"top_m": [1020], "base_m": [1180], "q": [25.0]},
            **{"inv_q": [0.04], "inv_q_low": [0.03], "inv_q_high": [0.05]},
        },
    }
    for name, columns in tables.items():
        write_table(Table({key: np.array(each) for key, each in columns.items()}), folder / f"{name}.csv")


def _write_stacks(folder):
    """A line with two strong reflectors among many weak ones, the same over gas, and a cube."""
    rng = np.random.default_rng(0)
    time_s = np.r_[0.4, 1.0, rng.uniform(0.05, 1.55, 60)]
    strength = np.r_[1.0, -2.0, rng.normal(0, 0.15, 60)]
    clear, over_gas = (
        reflections(time_s, strength, time_s / 80 + extra_s * (time_s > 0.6), 0.004, 400)
        for extra_s in (0, 0.008)
    )
    has_gas = (np.abs(np.arange(120) - 60) < 18)[:, None]
    for seed, (name, traces, crosslines) in enumerate(
        [
            ("line", np.repeat(clear, 120, axis=0), None),
            ("monitor", np.where(has_gas, over_gas, clear), None),
            ("cube", np.repeat(clear, 48, axis=0), 8),
        ]
    ):
        write_segy(as_stack(with_noise(traces, 0.005, seed), 0.004, crosslines), folder / f"{name}.sgy")
