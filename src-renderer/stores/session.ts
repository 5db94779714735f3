import { defineStore } from 'pinia';
import { computed, ref, shallowRef, watch } from 'vue';
import { sessionsApi, type SessionDetail, type SessionRow } from '@shared/api/sessions';
import { overallVerdict } from '@shared/calibration/cameras/result';
import type { SolveOptions } from '@shared/calibration/problem';
import { useCellStore } from './cell';
import { client, useAreaState } from './client';
import { useNavigationStore } from './navigation';
import { reportFailure } from './toasts';

export const sessionCalls = client.calls(sessionsApi);

/** The session that the Result and Export steps show: the open cell's newest, until the operator opens another. */
export const useSessionStore = defineStore('session', () => {
  const navigation = useNavigationStore();
  const cell = useCellStore();
  const storeState = useAreaState(sessionsApi);
  const detail = shallowRef<SessionDetail>();
  const resultIndex = ref(0);
  const solving = ref(false);
  const result = computed(() => detail.value?.results.at(resultIndex.value));
  const isLatest = computed(() => !!result.value && result.value === detail.value?.results.at(-1));
  const isOfOpenCell = computed(() => !!detail.value && isOfCell(detail.value));

  function adopt(session: SessionDetail | undefined): void {
    detail.value = session;
    resultIndex.value = Math.max(0, (session?.results.length ?? 0) - 1);
  }

  /** Counts the requests for a session, so that a slow answer cannot replace a later one. */
  let asked = 0;

  async function open(id: string): Promise<void> {
    const request = ++asked;
    const session = await sessionCalls.open({ id });
    if (request !== asked) return;
    adopt(session);
    // A failure must not hide behind the first camera's pass.
    const failed = result.value?.calibration.cameras?.find(({ verdict }) => verdict === 'fail');
    if (failed && failed.name !== session.camera) await showCamera(failed.name);
  }

  /** Shows another camera of the same result. */
  async function showCamera(camera: string): Promise<void> {
    const request = ++asked;
    const session = detail.value && (await sessionCalls.open({ id: detail.value.id, camera }));
    if (request === asked) detail.value = session;
  }

  async function followCell(): Promise<void> {
    const request = ++asked;
    adopt(undefined);
    if (!cell.profile) return;
    const newest = (await sessionCalls.list()).find((row) => row.verdict && isOfCell(row));
    if (newest && request === asked) await open(newest.id);
  }

  /** A simulated cell can be given real devices, and its simulated results are then not its own. */
  function isOfCell({ cellId, source }: SessionRow): boolean {
    return !!cellId && cellId === cell.profile?.id && (source === 'simulated') === cell.isSimulated;
  }

  /** Its labels, its place in service and its results may change on another screen. */
  async function refresh(): Promise<void> {
    const [request, before] = [asked, detail.value];
    const now = before && (await sessionCalls.open({ id: before.id, camera: before.camera }).catch(() => undefined));
    if (!now || request !== asked || detail.value !== before) return;
    if (now.results.length === before.results.length) detail.value = now;
    else adopt(now);
  }

  watch([() => cell.profile?.id, () => cell.isSimulated], () => followCell().catch(reportFailure), { immediate: true });
  watch(() => storeState.value.revision, refresh);

  async function showResult(id: string): Promise<void> {
    await open(id);
    navigation.go('result');
  }

  /** Adds a result, with the options of the one shown except for these. */
  async function solve(changes: SolveOptions): Promise<void> {
    const { id, camera } = detail.value ?? {};
    if (!id || solving.value) return;
    solving.value = true;
    try {
      const solved = await sessionCalls.solve({ id, camera, options: { ...result.value?.options, ...changes } });
      if (detail.value?.id === id) adopt(solved);
    } finally {
      solving.value = false;
    }
  }

  return {
    detail,
    resultIndex,
    result,
    solving,
    calibration: computed(() => result.value?.calibration),
    isOfOpenCell,
    /** Verify takes a session's latest result. */
    canVerify: computed(
      () =>
        isOfOpenCell.value &&
        !!detail.value?.target &&
        isLatest.value &&
        overallVerdict(result.value!.calibration) !== 'fail',
    ),
    isLatest,
    /** Names the result shown, as the API wants it. */
    reference: computed(
      () =>
        detail.value && result.value && { id: detail.value.id, camera: detail.value.camera, result: resultIndex.value },
    ),
    /** Moves whenever any stored session changes. */
    revision: computed(() => storeState.value.revision),
    open,
    showCamera,
    showResult,
    solve,
    close: followCell,
  };
});
