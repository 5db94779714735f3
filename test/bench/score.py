"""Scores Boresight beside OpenCV on real recordings, by views that neither was given.

    score.py DATA [NAME ...]

DATA holds the recordings of recordings.json, each as images/, poses.csv and intrinsics.yaml. Prints one JSON row each.

Every fourth view is held out, in four turns. In a held-out view the target's points are placed twice: by the camera
alone, and through the robot and the calibration. A method's error is the median distance between the two, in mm.
All methods are judged on the points that OpenCV finds, each with its own lens values and target scale.

    best       the best of OpenCV's seven solvers with the given lens, chosen afterwards
    refit      the best of fourteen: those seven, and the same with a lens that OpenCV fits to the same views
    boresight  Boresight's answer with its refined lens
    given      Boresight's answer for software that keeps the given lens
"""
import json
import subprocess
import sys
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
import yaml
from numpy.linalg import inv, norm
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "peers"))
from opencv_targets import finder, size_of  # noqa: E402

FOLDS = 4
# Millimetres. Beyond this, a view counts less in placing the target, so that one bad view does not spoil the others.
KNEE = 2.0


@dataclass
class Answer:
    parent_from_camera: np.ndarray
    lens: tuple
    scale: float = 1.0


@dataclass
class View:
    image: Path
    row: str
    anchor_from_parent: np.ndarray
    points: np.ndarray = None
    pixels: np.ndarray = None


def rigid(rotation, translation):
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = rotation, np.ravel(translation)
    return matrix


def from_twist(turn, shift):
    return rigid(cv2.Rodrigues(np.float64(turn))[0], shift)


def moved(pose, points):
    return points @ pose[:3, :3].T + pose[:3, 3]


def locate(points, pixels, lens):
    return from_twist(*cv2.solvePnP(np.float64(points), np.float64(pixels), *lens)[1:])


def angle_between(a, b):
    return np.arccos(np.clip((np.sum(a[:3, :3] * b[:3, :3]) - 1) / 2, -1, 1))


def renumber(views, grid, lens):
    """A plain board has no top. Each view takes the numbering under which it turns by the same angles as the robot."""
    columns, rows = size_of(grid)
    order = np.arange(columns * rows).reshape(rows, columns)
    shapes = [order, order.T] if columns == rows else [order]
    orders = [shape[::down, ::across].ravel() for shape in shapes for down in (1, -1) for across in (1, -1)]
    choices = []
    for view in views:
        poses = [(each, locate(view.points, view.pixels[each], lens)) for each in orders]
        choices.append([(each, pose) for each, pose in poses if pose[:3, 2] @ pose[:3, 3] > 0])

    def misfit(i, pose, others):
        robot = [angle_between(views[i].anchor_from_parent, views[j].anchor_from_parent) for j, _ in others]
        return sum(min(0.2, abs(angle_between(pose, other) - angle)) for (_, other), angle in zip(others, robot))

    chosen = choices[0][:1]
    for i in [*range(1, len(views)), *range(len(views))]:
        others = [(j, pose) for j, (_, pose) in enumerate(chosen) if j != i]
        chosen[i : i + 1] = [min(choices[i], key=lambda choice: misfit(i, choice[1], others))]
    for view, (each, _) in zip(views, chosen):
        view.pixels = view.pixels[each]


def refined_widely(view, columns):
    """The detector's usual small window leaves a few corners several pixels off, which would count against OpenCV."""
    spacing = np.median(norm(np.diff(view.pixels.reshape(-1, columns, 2), axis=1), axis=2))
    half = int(np.clip(spacing / 3, 3, 11))
    grey = cv2.imread(str(view.image), cv2.IMREAD_GRAYSCALE)
    return cv2.cornerSubPix(grey, view.pixels, (half, half), (-1, -1), (3, 30, 0.001))


def read_recording(folder, target, setup):
    info = yaml.safe_load((folder / "intrinsics.yaml").read_text())
    lens = (np.reshape(info["camera_matrix"]["data"], (3, 3)) * 1.0, np.float64(info["distortion_coefficients"]["data"]))
    header, *rows = (folder / "poses.csv").read_text().split()
    find, views = finder(target), []
    for image, row in zip(sorted((folder / "images").iterdir()), rows, strict=True):
        values = np.float64(row.split(","))
        flange = rigid(Rotation.from_quat(values[3:]).as_matrix(), values[:3])
        found = find(cv2.imread(str(image), cv2.IMREAD_GRAYSCALE)) or ()
        views.append(View(image, row, flange if setup == "eye-in-hand" else inv(flange), *found))
    kind, grid, *_ = target.split(":")
    if kind == "chessboard":
        for view in seen(views):
            view.pixels = refined_widely(view, size_of(grid)[0])
    if kind in ("chessboard", "circles"):
        renumber(seen(views), grid, lens)
    return header, views, lens, (info["image_width"], info["image_height"])


def seen(views):
    return [view for view in views if view.points is not None]


def by_opencv(views, lens):
    def apart(poses):
        return [pose[:3, :3].copy() for pose in poses], [pose[:3, 3].copy() for pose in poses]

    targets = apart([locate(view.points, view.pixels, lens) for view in views])
    mounts = [view.anchor_from_parent for view in views]
    answers = {}
    for name in ("TSAI", "PARK", "HORAUD", "ANDREFF", "DANIILIDIS"):
        method = getattr(cv2, f"CALIB_HAND_EYE_{name}")
        answers[name] = rigid(*cv2.calibrateHandEye(*apart(mounts), *targets, method=method))
    for name in ("SHAH", "LI"):
        method = getattr(cv2, f"CALIB_ROBOT_WORLD_HAND_EYE_{name}")
        solved = cv2.calibrateRobotWorldHandEye(*targets, *apart([inv(mount) for mount in mounts]), method=method)
        answers[name] = inv(rigid(*solved[2:]))
    return {name: Answer(pose, lens) for name, pose in answers.items() if np.isfinite(pose).all()}


def refitted(views, lens, size):
    flags = cv2.CALIB_USE_INTRINSIC_GUESS | cv2.CALIB_FIX_K3
    points, pixels = [view.points for view in views], [view.pixels for view in views]
    return cv2.calibrateCamera(points, pixels, size, lens[0].copy(), lens[1].copy(), flags=flags)[1:3]


def by_boresight(folder, header, views, lens, target, setup):
    """It gets a folder with these views alone. Exit status 1 is the verdict `fail`, whose transform is scored too."""
    with tempfile.TemporaryDirectory() as scratch:
        given = Path(scratch, "given")
        (given / "images").mkdir(parents=True)
        for view in views:
            (given / "images" / view.image.name).write_bytes(view.image.read_bytes())
        (given / "poses.csv").write_text("\n".join([header, *(view.row for view in views), ""]))
        flags = ["--target", target, "--setup", setup, "--intrinsics", folder / "intrinsics.yaml", "--json"]
        command = ["node", HERE / "../../bin/boresight.js", "calibrate", given, *flags, "--out", Path(scratch, "session")]
        run = subprocess.run(command, capture_output=True, text=True)
    result = json.loads(run.stdout) if run.returncode in (0, 1) else None
    if not result or not result["transform"]["matrix"]:
        sys.exit(f"Boresight gave no transform for {folder}: {run.stderr[-500:]}")
    fx, fy, cx, cy, distortion = (result["intrinsics"][key] for key in ("fx", "fy", "cx", "cy", "distortion"))
    refined = (np.float64([[fx, 0, cx], [0, fy, cy], [0, 0, 1]]), np.float64(distortion))
    return {
        "boresight": Answer(np.float64(result["transform"]["matrix"]), refined, result["targetScale"]),
        "given": Answer(np.float64(result["withGivenIntrinsics"]["matrix"]), lens, result["targetScale"]),
    }


def held_out_errors(answer, training, held_out):
    def placed(view):
        points = answer.scale * np.float64(view.points)
        pose = view.anchor_from_parent @ answer.parent_from_camera @ locate(points, view.pixels, answer.lens)
        return pose, points, moved(pose, points)

    poses, points, places = zip(*map(placed, training))
    points, places = np.vstack(points), np.vstack(places)

    def target_at(change):
        return poses[0] @ from_twist(change[:3], change[3:])

    def misses(change):
        return 1000 * (moved(target_at(change), points) - places).ravel()

    target = target_at(least_squares(misses, np.zeros(6), loss="soft_l1", f_scale=KNEE).x)
    return [1000 * norm(moved(target, own) - place, axis=1).mean() for _, own, place in map(placed, held_out)]


def score(data, name, target, setup, **_):
    folder = Path(data, name).resolve()
    header, views, lens, size = read_recording(folder, target, setup)
    errors = defaultdict(list)
    for fold in range(FOLDS):
        training = [view for i, view in enumerate(views) if i % FOLDS != fold]
        with_refit = by_opencv(seen(training), refitted(seen(training), lens, size))
        answers = {
            **{("stated", method): answer for method, answer in by_opencv(seen(training), lens).items()},
            **{("refit", method): answer for method, answer in with_refit.items()},
            **{(use, ""): answer for use, answer in by_boresight(folder, header, training, lens, target, setup).items()},
        }
        for key, answer in answers.items():
            errors[key] += held_out_errors(answer, seen(training), seen(views[fold::FOLDS]))

    def least(*kinds):
        return min(float(np.median(values)) for (kind, _), values in errors.items() if kind in kinds)

    figures = {"best": least("stated"), "refit": least("stated", "refit"), "boresight": least("boresight"), "given": least("given")}
    return {"name": name, **figures}


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    data, *names = sys.argv[1:]
    for recording in json.loads((HERE / "recordings.json").read_text()):
        if recording["name"] in names or not names:
            print(json.dumps(score(data, **recording)), flush=True)
