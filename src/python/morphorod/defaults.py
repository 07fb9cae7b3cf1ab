"""The rod's description, for results that lack some or all of it.

Written by src/scripts/generate_options.py; do not edit.
"""

from .table import Row

PARAMETER_TABLE: list[Row] = [
    {"name": "lambda", "default": 50.0, "drive": False, "unit": "",
     "label": "slenderness", "symbol": "\\lambda"},
    {"name": "eta", "default": 0.9, "drive": False, "unit": "",
     "label": "aspect ratio", "symbol": "\\eta"},
    {"name": "xi", "default": 5e-06, "drive": False, "unit": "",
     "label": "ratio of relaxation times", "symbol": "\\xi"},
    {"name": "nu", "default": 0.5, "drive": False, "unit": "",
     "label": "Poisson's ratio", "symbol": "\\nu"},
    {"name": "chi", "default": 100.0, "drive": True, "unit": "",
     "label": "field", "symbol": "\\chi"},
    {"name": "follower", "default": 0.0, "drive": True,
     "unit": "B1 / length^2", "label": "follower force", "symbol": "F"},
    {"name": "distributed", "default": 0.0, "drive": True,
     "unit": "B1 / length^3", "label": "distributed follower force",
     "symbol": "f"},
    {"name": "weight", "default": 0.0, "drive": True, "unit": "B1 / length^3",
     "label": "weight", "symbol": "G"},
    {"name": "natural_x", "default": 0.0, "drive": False,
     "unit": "1 / length", "label": "natural curvature towards x",
     "symbol": "c_x"},
    {"name": "natural_y", "default": 0.0, "drive": False,
     "unit": "1 / length", "label": "natural curvature towards y",
     "symbol": "c_y"},
    {"name": "natural_twist", "default": 0.0, "drive": False,
     "unit": "1 / length", "label": "natural twist", "symbol": "c_t"},
    {"name": "tilt", "default": 0.0, "drive": False, "unit": "degrees",
     "label": "tilt of the field", "symbol": "\\theta"},
    {"name": "azimuth", "default": 0.0, "drive": False, "unit": "degrees",
     "label": "azimuth of the field", "symbol": "\\varphi"},
    {"name": "spin_drag", "default": 0.0, "drive": False, "unit": "",
     "label": "spin drag", "symbol": "S"},
    {"name": "base", "default": 0.0, "drive": False, "unit": "",
     "label": "base", "symbol": "\\mathrm{base}"},
]

OBSERVABLE_TABLE: list[Row] = [
    {"name": "power", "description": "power spent on the fluid",
     "summary": "mean"},
    {"name": "tip_x", "description": "the tip's x", "summary": "extent"},
    {"name": "tip_y", "description": "the tip's y", "summary": "extent"},
    {"name": "tip_z", "description": "the tip's z", "summary": "extent"},
]

PARAMETER_DEFAULTS: Row = {
    "lambda": 50.0,
    "eta": 0.9,
    "xi": 5e-06,
    "nu": 0.5,
    "chi": 100.0,
    "follower": 0.0,
    "distributed": 0.0,
    "weight": 0.0,
    "natural_x": 0.0,
    "natural_y": 0.0,
    "natural_twist": 0.0,
    "tilt": 0.0,
    "azimuth": 0.0,
    "spin_drag": 0.0,
    "base": 0.0,
}

SETTING_DEFAULTS: Row = {
    "family": "morphorod",
    "tolerance": 1e-05,
    "motion": "",
    "to": "unstable",
    "method": "auto",
    "from": "",
    "from_orbit": "",
    "modes": 3,
    "depth": 1,
    "max_unstable": 3,
    "max_points": 400,
    "segments": 0,
    "direction": "both",
    "until": 0,
    "disturbance": "3d",
    "amplitude": 0.01,
    "lyapunov": 0,
    "starts": 4,
    "field_schedule": "constant",
    "frames": 200,
    "keep": "all",
    "solver_options": "",
}
