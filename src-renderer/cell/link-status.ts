import type { Advice, CellState, RobotLink } from '@shared/api/cell';
import { modelName } from '@shared/robot/arm';
import type { Tone } from '@renderer/components/tone';

export interface LinkStatus {
  tone: Tone;
  /** Completes "Robot …" or "Camera …". */
  word: string;
  detail?: string;
  advice?: readonly Advice[];
}

const notConnected = ({ connection }: CellState): LinkStatus => ({
  tone: 'neutral',
  word: connection === 'connecting' ? 'connecting' : 'offline',
});

function linkStatus(link: RobotLink): LinkStatus {
  if (link.kind === 'ros') {
    const detail = [link.chain?.name, `${link.flange} in ${link.base}`].filter(Boolean).join(' · ');
    return link.trouble
      ? { tone: 'fail', word: 'lost', detail, advice: [link.trouble] }
      : { tone: 'pass', word: 'followed', detail };
  }
  const detail = `Listening on ${link.host}:${link.port}${link.latest ? ` · last answer: ${link.latest.answer}` : ''}`;
  if (!link.stranger)
    return { tone: link.latest ? 'pass' : 'info', word: link.latest ? 'has called' : 'awaited', detail };
  const message = `${link.stranger} called, and was refused.`;
  return {
    tone: 'warn',
    word: 'awaited',
    detail,
    advice: [{ message, remedy: "If that is the robot, give it as the robot's address." }],
  };
}

export function robotStatus(state: CellState): LinkStatus {
  const { robot, profile } = state;
  if (profile?.devices.kind === 'real' && profile.devices.robot.kind === 'typed') {
    return { tone: 'info', word: 'by hand', detail: 'You type or paste each pose' };
  }
  if (!robot) return state.link ? linkStatus(state.link) : notConnected(state);
  const detail = [modelName(robot.arm), robot.software, robot.serial].filter(Boolean).join(' · ');
  const advice = robot.obstacle ? [robot.obstacle] : [];
  if (!robot.connected) return { tone: 'fail', word: 'lost', detail, advice };
  if (robot.readOnly) return { tone: 'pass', word: 'read-only', detail };
  if (robot.obstacle) return { tone: 'warn', word: 'blocked', detail, advice };
  const slow = robot.slowness ? [robot.slowness] : [];
  if (robot.activity === 'idle') return { tone: 'pass', word: 'ready', detail, advice: slow };
  return { tone: 'warn', word: robot.activity === 'moving' ? 'moving' : 'in freedrive', detail, advice: slow };
}

export function cameraStatus(state: CellState): LinkStatus {
  const { camera, otherCameras = [] } = state;
  if (!camera) return notConnected(state);
  const size = camera.intrinsics && `${camera.intrinsics.width}×${camera.intrinsics.height}`;
  const detail = [camera.name, size, camera.serial].filter(Boolean).join(' · ');
  if (![camera, ...otherCameras].every(({ connected }) => connected)) return { tone: 'fail', word: 'lost', detail };
  return { tone: camera.warnings.length ? 'warn' : 'pass', word: 'ready', detail, advice: camera.warnings };
}
