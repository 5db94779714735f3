/** Where a result may be going, the formats that each place takes, and where they are entered. */
import type { Setup } from '@shared/robot/setup';

export const DESTINATIONS = [
  { value: 'pendant', label: 'Pendant' },
  { value: 'ros', label: 'ROS' },
  { value: 'python', label: 'Python' },
  { value: 'file', label: 'File' },
] as const;
export type Destination = (typeof DESTINATIONS)[number]['value'];

/** The first is the usual one. A format that is named nowhere is a file. */
const FORMATS: Record<Destination, readonly string[]> = {
  pendant: ['ur-pendant', 'urscript', 'kuka', 'fanuc', 'abb', 'yaskawa', 'doosan', 'kawasaki'],
  ros: [
    'urdf',
    'xacro',
    'robot-urdf',
    'ros2-package',
    'ros2-launch',
    'static-transform',
    'ros1-launch',
    'easy-handeye2',
    'easy-handeye',
    'camera-info',
    'ros-stereo',
  ],
  python: ['python'],
  file: ['yaml'],
};

export const usualFormat = (destination: Destination): string => FORMATS[destination][0];

export const destinationOf = (format: string): Destination =>
  DESTINATIONS.find(({ value }) => FORMATS[value].includes(format))?.value ?? 'file';

const AT_LAUNCH = 'Start it with your robot. It publishes the camera as a static transform.';

const WHERE: Record<string, string> = {
  urdf: "Copy each joint into your robot's description. Then restart robot_state_publisher.",
  xacro: "Include the file in your robot's xacro. Then restart robot_state_publisher.",
  'ros2-package': 'Unzip it into the src folder of your workspace, build it, and start its launch file.',
  'ros2-launch': AT_LAUNCH,
  'ros1-launch': AT_LAUNCH,
  'ros-stereo': 'Unzip it, and give left.yaml and right.yaml to the two camera drivers as their camera_info.',
  python: 'Save the module beside your program, and import it.',
  urscript: 'Paste the line into a Script node of your program. It is in metres and radians.',
};

export function whereToEnter(format: string, setup: Setup): string {
  const isOnWrist = setup === 'eye-in-hand';
  if (format === 'ur-pendant') {
    return isOnWrist
      ? "On the pendant, open Installation, then TCP, and add a new TCP for the camera. Set the angle unit to rotation vector in rad, and type the six numbers. Keep your tool's own TCP active."
      : 'On the pendant, open Installation, then Features, and add a point for the camera. Edit its pose relative to Base, as a rotation vector in rad, and type the six numbers.';
  }
  if (WHERE[format]) return WHERE[format];
  if (destinationOf(format) !== 'pendant')
    return 'Save the file where your software reads it. The manual describes each format.';
  return isOnWrist
    ? "Enter it as a new tool frame for the camera. Keep your tool's own frame active."
    : 'Enter it as a new user frame, relative to the base of the robot.';
}

/** A pendant's file without its comments. Numbers that are typed one by one get a line each. */
export const poseAlone = (text: string): string =>
  text
    .trimEnd()
    .split('\n')
    .at(-1)!
    .replace(/, (?=\w+ = )/g, '\n');
