"""OpenCV's detectors behind one function, for the comparisons with it."""
import cv2
import numpy as np


def metres(length):
    return float(length.removesuffix("mm")) / 1000


def grid_points(columns, rows, step):
    return np.float32([[x, y, 0] for y in range(rows) for x in range(columns)]) * step


def dictionary(name):
    return cv2.aruco.getPredefinedDictionary(getattr(cv2.aruco, f"DICT_{name}"))


def size_of(grid):
    return tuple(map(int, grid.split("x")))


def chessboard(grid, square):
    points = grid_points(*size_of(grid), metres(square))

    def find(grey):
        found, rough = cv2.findChessboardCorners(grey, size_of(grid))
        return found and (points, cv2.cornerSubPix(grey, rough, (5, 5), (-1, -1), (3, 30, 0.001)))

    return find


def circles(grid, spacing):
    points = grid_points(*size_of(grid), metres(spacing))

    def find(grey):
        for clustering in (0, cv2.CALIB_CB_CLUSTERING):
            found, centres = cv2.findCirclesGrid(grey, size_of(grid), flags=cv2.CALIB_CB_SYMMETRIC_GRID | clustering)
            if found:
                return points, centres
        return False

    return find


def charuco(grid, square, marker, family):
    codes = dictionary(family.upper())
    board = cv2.aruco.CharucoBoard_create(*size_of(grid), metres(square), metres(marker), codes)

    def find(grey):
        outlines, ids, _ = cv2.aruco.detectMarkers(grey, codes)
        count, corners, ids = cv2.aruco.interpolateCornersCharuco(outlines, ids, grey, board) if outlines else (0, 0, 0)
        return count >= 8 and (board.chessboardCorners[ids.ravel()], corners)

    return find


def apriltag(family, size):
    codes = dictionary(f"APRILTAG_{family}")
    points = np.float32([[-1, 1, 0], [1, 1, 0], [1, -1, 0], [-1, -1, 0]]) * metres(size) / 2
    settings = cv2.aruco.DetectorParameters_create()
    settings.cornerRefinementMethod = cv2.aruco.CORNER_REFINE_SUBPIX

    def find(grey):
        outlines, _, _ = cv2.aruco.detectMarkers(grey, codes, parameters=settings)
        return len(outlines) == 1 and (points, outlines[0].reshape(4, 1, 2))

    return find


def finder(target):
    """From a grey image to the target's points and their pixels, or False. `target` is as `--target` takes it."""
    kind, *details = target.split(":")
    return {each.__name__: each for each in (chessboard, circles, charuco, apriltag)}[kind](*details)
