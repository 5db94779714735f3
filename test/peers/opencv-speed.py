"""Processor seconds that single-threaded native OpenCV takes.

    opencv-speed.py charuco IMAGE...     to find the default ChArUco board in one decoded colour image, best of five passes
    opencv-speed.py calibrate FOLDER TARGET     to calibrate a chessboard or ChArUco recording, start-up included
"""
import sys
import time
from pathlib import Path

import cv2
import numpy as np

from opencv_targets import finder

cv2.setNumThreads(1)


def find_charuco(*files):
    codes = cv2.aruco.getPredefinedDictionary(cv2.aruco.DICT_5X5_100)
    board = cv2.aruco.CharucoBoard_create(9, 7, 0.03, 0.022, codes)
    images = [cv2.imread(file) for file in files]

    def one_pass():
        start = time.process_time()
        for image in images:
            grey = cv2.cvtColor(image, cv2.COLOR_BGR2GRAY)
            outlines, ids, _ = cv2.aruco.detectMarkers(grey, codes)
            assert cv2.aruco.interpolateCornersCharuco(outlines, ids, grey, board)[0] > 0
        return (time.process_time() - start) / len(images)

    return min(one_pass() for _ in range(5))


def rotation_of(x, y, z, w):
    sine = np.linalg.norm([x, y, z])
    return cv2.Rodrigues(np.array([x, y, z]) * 2 * np.arctan2(sine, w) / sine)[0]


def calibrate(folder, target):
    find = finder(target)
    poses, seen = [], []
    for file, pose in zip(sorted(Path(folder, "images").iterdir()), np.loadtxt(Path(folder, "poses.csv"), delimiter=",", skiprows=1)):
        grey = cv2.imread(str(file), cv2.IMREAD_GRAYSCALE)
        if found := find(grey):
            seen.append(found)
            poses.append(pose)
    *_, turns, shifts = cv2.calibrateCamera(*zip(*seen), grey.shape[::-1], None, None)
    flanges = [rotation_of(*pose[3:]) for pose in poses]
    cv2.calibrateHandEye(flanges, [pose[:3] for pose in poses], turns, shifts)
    return time.process_time()


print({"charuco": find_charuco, "calibrate": calibrate}[sys.argv[1]](*sys.argv[2:]))
