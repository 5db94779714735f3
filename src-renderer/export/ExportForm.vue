<script setup lang="ts">
import { Archive, Copy, Download, FileCheck2, FileDigit, OctagonX, Signpost } from '@lucide/vue';
import { computed, ref, watch } from 'vue';
import type { Answer, Calibration } from '@shared/calibration/result';
import { CAMERA_MODELS, type CameraModel } from '@shared/formats/realsense-models';
import { betterAnswer, otherAnswers, useWords } from '@shared/formats/results/answer-words';
import { headlineMm } from '@shared/diagnosis/verdict';
import ActionButton from '@renderer/components/ActionButton.vue';
import CheckField from '@renderer/components/CheckField.vue';
import ChoiceGroup from '@renderer/components/ChoiceGroup.vue';
import CodeBlock from '@renderer/components/CodeBlock.vue';
import { download } from '@renderer/components/download';
import EmptyState from '@renderer/components/EmptyState.vue';
import { millimetres } from '@renderer/components/format';
import NextButton from '@renderer/components/NextButton.vue';
import NoticeBox from '@renderer/components/NoticeBox.vue';
import PanelCard from '@renderer/components/PanelCard.vue';
import QueryState from '@renderer/components/QueryState.vue';
import ScreenPage from '@renderer/components/ScreenPage.vue';
import SelectField from '@renderer/components/SelectField.vue';
import TextField from '@renderer/components/TextField.vue';
import CameraPicker from '@renderer/result/CameraPicker.vue';
import ResultPicker from '@renderer/result/ResultPicker.vue';
import UsePicker from '@renderer/result/UsePicker.vue';
import { useCellStore } from '@renderer/stores/cell';
import { useQuery } from '@renderer/stores/query';
import { sessionCalls, useSessionStore } from '@renderer/stores/session';
import { notify } from '@renderer/stores/toasts';
import { destinationOf, DESTINATIONS, poseAlone, usualFormat, whereToEnter } from './destinations';
import PatchButton from './PatchButton.vue';

const { id, camera, result, calibration, isUseStated } = defineProps<{
  id: string;
  /** Of several, the one that is shown. */
  camera?: string;
  result: number;
  calibration: Calibration;
  isUseStated: boolean;
  isKnownUr: boolean;
  isKnownCamera: boolean;
}>();
const [cell, session] = [useCellStore(), useSessionStore()];

const FORMAT_KEY = 'boresight.export-format';
const remembered = localStorage.getItem(FORMAT_KEY) ?? 'urdf';
const format = ref(remembered.endsWith('-stereo') && !calibration.cameraPairs?.length ? 'urdf' : remembered);
watch(format, (chosen) => localStorage.setItem(FORMAT_KEY, chosen));
const destination = computed({
  get: () => destinationOf(format.value),
  set: (chosen) => (format.value = usualFormat(chosen)),
});
const formats = useQuery(() => ({}), sessionCalls.formats);
const holds = computed(() => (camera ? formats.answer?.find((each) => each.id === format.value)?.cameras : undefined));
const wantsAll = ref(true);
const isOfAll = computed(() => holds.value === 'all' && wantsAll.value);
const isOfSeveral = computed(() => isOfAll.value || holds.value === 'pair');
const pairs = computed(() =>
  (calibration.cameraPairs ?? []).map(({ parent, child }) => ({
    value: `${parent},${child}`,
    label: `${parent} and ${child}`,
  })),
);
const pair = ref(pairs.value.at(0)?.value ?? '');
/** A controller knows no frames by name, so a name typed for another format must not change its numbers. */
const hasFrameNames = computed(() => destination.value !== 'pendant');
const [parent, child, force, isUr] = [ref(''), ref(''), ref(false), ref(false)];
const cameraModel = ref<CameraModel | ''>('');
const CAMERAS = [
  { value: '' as const, label: 'Another camera, or not known' },
  ...CAMERA_MODELS.map((value) => ({ value, label: `RealSense ${value.toUpperCase()}` })),
];
watch(
  () => [result, camera],
  () => (force.value = false),
);

const canExportAny = computed(() => force.value || calibration.answers.some(({ verdict }) => verdict !== 'fail'));
const mustChoose = computed(() => !isUseStated && otherAnswers(calibration).length > 0 && canExportAny.value);
const isHeldBack = computed(() => mustChoose.value || (calibration.verdict === 'fail' && !force.value));
const better = computed(() => betterAnswer(calibration));
const guidance = computed(() => {
  if (mustChoose.value) return 'Say how your software measures.';
  if (calibration.verdict === 'warn') return 'Use this result with care. The Result step says why.';
  if (calibration.verdict === 'fail') return calibration.summary;
  return session.canVerify
    ? 'Save or copy it, enter it in your robot software, and then verify it.'
    : 'Save or copy it.';
});
/** Once the result has been taken, the main button leads on. */
const isTaken = ref(false);
const leadsOn = computed(() => isTaken.value && session.canVerify);
const cellUse = computed(() => (session.isOfOpenCell && !mustChoose.value && cell.profile?.use) || calibration.use);

/** Boresight's lens values must travel with their transform. */
async function takeBetter({ use, intrinsics }: Answer): Promise<void> {
  if (use === 'refined' && intrinsics && format.value !== 'python') format.value = 'ros2-package';
  await session.solve({ use });
}

const choice = computed(() => ({
  id,
  camera,
  result,
  parent: (hasFrameNames.value && !isOfSeveral.value && parent.value.trim()) || undefined,
  child: (hasFrameNames.value && !isOfSeveral.value && child.value.trim()) || undefined,
  force: force.value,
  use: calibration.use,
  cameraModel: cameraModel.value || undefined,
  frames: isUr.value ? ('ur' as const) : undefined,
}));
const request = computed(() => ({
  ...choice.value,
  format: format.value,
  camera: holds.value === 'pair' ? pair.value : isOfAll.value ? undefined : camera,
}));
const formatOptions = computed(() =>
  (formats.answer ?? []).flatMap(({ id: value, label, cameras }) =>
    destinationOf(value) === destination.value && (cameras !== 'pair' || pairs.value.length > 0)
      ? { value, label }
      : [],
  ),
);
const file = useQuery(() => (isHeldBack.value ? undefined : request.value), sessionCalls.export);

/** Asked for afresh, since the preview may be a keystroke behind. */
const newest = (): ReturnType<typeof sessionCalls.export> => sessionCalls.export(request.value);

async function save(): Promise<void> {
  download(await newest());
  isTaken.value = true;
}

async function copy(): Promise<void> {
  await navigator.clipboard.writeText((await newest()).text ?? '');
  notify({ tone: 'pass', message: 'Copied.' });
  isTaken.value = true;
}

const saveReport = async (): Promise<void> => download(await sessionCalls.report({ id, camera, result }));
const savePack = async (): Promise<void> => download(await sessionCalls.pack({ id }));
</script>

<template>
  <ScreenPage :tone="mustChoose || calibration.verdict === 'pass' ? 'info' : calibration.verdict" :guidance>
    <div class="columns">
      <div class="stack scroll">
        <PanelCard title="For your robot software">
          <ChoiceGroup
            v-model="destination"
            class="destinations"
            label="Where is the result going?"
            :options="DESTINATIONS"
          />
          <SelectField v-model="format" label="Format" :options="formatOptions" />
          <CheckField v-if="holds === 'all'" v-model="wantsAll" label="All cameras in one file" />
          <SelectField v-if="holds === 'pair'" v-model="pair" label="Pair of cameras" :options="pairs" />
          <template v-else-if="hasFrameNames">
            <template v-if="!isOfAll">
              <TextField v-model="parent" label="Parent frame" :placeholder="file.answer?.parent" />
              <TextField v-model="child" label="Camera frame" :placeholder="file.answer?.child" />
            </template>
            <SelectField v-if="!isKnownCamera" v-model="cameraModel" label="Camera" :options="CAMERAS" />
            <CheckField
              v-if="!isKnownUr"
              v-model="isUr"
              label="The robot is a UR"
              hint="Its base and base_link are half a turn apart."
            />
          </template>
          <CheckField v-if="calibration.verdict === 'fail'" v-model="force" label="Export it although it failed" />
          <PatchButton
            v-if="destination === 'ros' && !isOfSeveral"
            v-model:parent="parent"
            v-model:child="child"
            :choice
            :disabled="isHeldBack"
          />
        </PanelCard>
        <PanelCard title="For your records">
          <div class="even">
            <ActionButton :icon="FileCheck2" @click="saveReport">Report to sign</ActionButton>
            <ActionButton :icon="Archive" @click="savePack">Whole session</ActionButton>
          </div>
        </PanelCard>
      </div>
      <div class="stack">
        <CameraPicker v-if="!isOfSeveral" :calibration />
        <ResultPicker class="fixed" />
        <UsePicker :calibration />
        <PanelCard class="grow" :title="file.answer?.name ?? 'Preview'">
          <EmptyState
            v-if="mustChoose"
            :icon="Signpost"
            title="Choose one of the ways above"
            text="A transform is right only for software that measures in the way it was made for."
          />
          <EmptyState
            v-else-if="isHeldBack"
            :icon="OctagonX"
            title="A failed result is not exported"
            :text="
              better
                ? `It could crash the tool. With ${useWords(better).phrase} it is within ${millimetres(headlineMm(better.accuracy))}.`
                : 'It could crash the tool. The Result step says what to do next.'
            "
          >
            <ActionButton v-if="better" kind="primary" :busy="session.solving" @click="takeBetter(better)">
              Export for {{ useWords(better).phrase }}
            </ActionButton>
          </EmptyState>
          <QueryState v-else v-slot="{ answer }" :query="file" waiting="Writing the file">
            <EmptyState
              v-if="answer.text === null && !answer.preview"
              :icon="FileDigit"
              title="This format is not text"
              text="Save it, and open it in the program it is for."
            />
            <CodeBlock
              v-else
              class="grow"
              label="Preview of the file"
              :text="hasFrameNames ? (answer.text ?? answer.preview!) : poseAlone(answer.text!)"
            />
            <NoticeBox
              :message="whereToEnter(format, calibration.setup)"
              :remedy="
                hasFrameNames
                  ? undefined
                  : `The numbers are relative to ${answer.parent}, the frame of the recorded poses. If those were poses of a TCP, they are relative to that TCP.`
              "
            />
            <NoticeBox
              v-if="cellUse !== calibration.use"
              tone="warn"
              :message="`This cell measures with ${useWords({ ...calibration, use: cellUse }).phrase}, and this file is for another way.`"
              remedy="Verify checks the cell's way. Change it above, or on the Cell step."
            />
            <NoticeBox v-for="message in answer.warnings" :key="message" tone="warn" :message />
          </QueryState>
        </PanelCard>
      </div>
    </div>
    <template #actions>
      <ActionButton :icon="Copy" :disabled="!file.answer?.text || session.solving" @click="copy">Copy</ActionButton>
      <ActionButton
        :kind="leadsOn ? 'secondary' : 'primary'"
        :icon="Download"
        :disabled="!file.answer || session.solving"
        @click="save"
        >Save the file</ActionButton
      >
      <NextButton v-if="session.canVerify" to="verify" :kind="leadsOn ? 'primary' : 'secondary'"
        >Next: Verify</NextButton
      >
    </template>
  </ScreenPage>
</template>

<style scoped>
.columns {
  --columns: 370px minmax(0, 1fr);
}
.columns > .stack,
.columns > .stack > .grow {
  min-height: 0;
}
.destinations :deep(.choice) {
  padding-inline: 4px;
}
</style>
