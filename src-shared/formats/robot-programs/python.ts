import { describeFormat } from '@shared/formats/poses/format';
import { ANSWER_TIMEOUT, type RobotProgram } from './program';

export const python: RobotProgram = {
  label: 'Any other (Python)',
  tried: 'It has calibrated a simulated arm with seven joints.',
  write: ({ host, port, format }) => [
    {
      name: 'boresight_robot.py',
      text: `"""Sends a robot's flange poses to Boresight, and prints its answers."""
import socket
import sys

ADDRESS = ("${host}", ${port})


def flange_poses():
    """Yields the flange's pose in the base frame, each time the arm rests at a new view.

    A pose is ${format.spelling === 'matrix' ? 'the rows of its matrix' : format.spelling === 'gantry' ? 'x, y, z' : 'x, y, z and then the rotation'}, in
    ${describeFormat(format)}.

    As it stands, this reads one pose from each line of standard input.
    Put your SDK's calls in its place:

        for joints in TAUGHT_POSITIONS:
            robot.move_to(joints)
            time.sleep(0.5)
            # If the camera saves its images to a folder, trigger it here.
            yield robot.flange_pose()
    """
    for line in sys.stdin:
        if line.strip():
            yield line.replace(",", " ").split()


def ask(request):
    """Sends "pose ...", "undo" or "solve", and returns the answer."""
    try:
        with socket.create_connection(ADDRESS, timeout=${ANSWER_TIMEOUT}) as link:
            link.sendall(request.encode("ascii") + b"\\n")
            answer = link.makefile(encoding="ascii").readline().strip()
    except OSError as error:
        sys.exit("Boresight does not answer at %s:%d: %s" % (*ADDRESS, error))
    if not answer:
        sys.exit("Boresight hung up. Check that it has this computer's address as the robot's.")
    print(answer, flush=True)
    return answer


if __name__ == "__main__":
    for pose in flange_poses():
        # Answers "ok" and the number of views, or "no" and the reason.
        ask("pose " + " ".join("%.9f" % float(number) for number in pose))
    # Answers "pass" or "warn" and the camera's pose, or "fail".
    sys.exit(0 if ask("solve").startswith(("pass", "warn")) else 1)
`,
    },
  ],
};
