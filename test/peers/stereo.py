"""Calibrates FOLDER/left against FOLDER/right with OpenCV alone, reads the stereo exports in EXPORTS, and prints JSON.

    stereo.py FOLDER EXPORTS
"""
import json
import sys
import zipfile
from pathlib import Path

import cv2
import numpy as np
import yaml
from camera_calibration_parsers import readCalibration

folder, exports = map(Path, sys.argv[1:])
dictionary = cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_5X5_100)
is_new = hasattr(cv2.aruco, "CharucoDetector")
board = cv2.aruco.CharucoBoard((9, 7), 0.03, 0.022, dictionary) if is_new else cv2.aruco.CharucoBoard_create(9, 7, 0.03, 0.022, dictionary)
places = board.getChessboardCorners() if is_new else board.chessboardCorners


def corners_in(path):
    image = cv2.imread(str(path), cv2.IMREAD_GRAYSCALE)
    if is_new:
        corners, ids, _, _ = cv2.aruco.CharucoDetector(board).detectBoard(image)
    else:
        markers, marker_ids, _ = cv2.aruco.detectMarkers(image, dictionary)
        _, corners, ids = cv2.aruco.interpolateCornersCharuco(markers, marker_ids, image, board)
    if ids is None:
        return {}
    cv2.cornerSubPix(image, corners, (3, 3), (-1, -1), (cv2.TERM_CRITERIA_COUNT, 30, 0))
    return dict(zip(ids.ravel(), corners.reshape(-1, 2)))


def lens_of(name):
    info = yaml.safe_load((folder / name / "intrinsics.yaml").read_text())
    return np.reshape(info["camera_matrix"]["data"], (3, 3)), np.array(info["distortion_coefficients"]["data"])


points, lefts, rights = [], [], []
for path in sorted((folder / "left/images").iterdir()):
    left, right = corners_in(path), corners_in(folder / "right/images" / path.name)
    ids = sorted(set(left) & set(right))
    if len(ids) >= 12:
        for into, source in ((points, places), (lefts, left), (rights, right)):
            into.append(np.array([source[id] for id in ids], np.float32))
size = (1280, 720)
R, T = cv2.stereoCalibrate(points, lefts, rights, *lens_of("left"), *lens_of("right"), size, flags=cv2.CALIB_FIX_INTRINSIC)[5:7]

storage = cv2.FileStorage(str(exports / "opencv-stereo"), cv2.FILE_STORAGE_READ)
ours = {key: storage.getNode(key).mat() for key in "M1 D1 M2 D2 R T R1 R2 P1 P2 Q".split()}
theirs = cv2.stereoRectify(*(ours[key] for key in ("M1", "D1", "M2", "D2")), size, ours["R"], ours["T"])

zipfile.ZipFile(exports / "ros-stereo").extractall(exports)
names, infos = zip(*(readCalibration(str(exports / f"{side}.yaml")) for side in ("left", "right")))
rectified = [
    cv2.undistortPoints(seen[0].reshape(-1, 1, 2), np.reshape(info.K, (3, 3)), np.array(info.D), R=np.reshape(info.R, (3, 3)), P=np.reshape(info.P, (3, 4))).reshape(-1, 2)
    for seen, info in zip((lefts, rights), infos)
]
disparity = rectified[0][:, 0] - rectified[1][:, 0]
cloud = cv2.perspectiveTransform(np.column_stack([rectified[0], disparity]).reshape(-1, 1, 3), ours["Q"]).reshape(-1, 3)
span = lambda each: np.linalg.norm(each[0] - each[-1])
print(json.dumps({
    "calibrated": np.hstack([R, T]).tolist(),
    "exported": np.hstack([ours["R"], ours["T"]]).tolist(),
    "rotationGap": max(np.abs(ours["R1"] - theirs[0]).max(), np.abs(ours["R2"] - theirs[1]).max()),
    "names": names,
    "baseline": -infos[1].P[3] / infos[1].P[0],
    "rowGapPx": float(np.median(np.abs(rectified[0][:, 1] - rectified[1][:, 1]))),
    "boardScale": float(span(cloud) / span(points[0])),
    "nearest": float(cloud[:, 2].min()),
}))
