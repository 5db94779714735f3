<script setup lang="ts">
import { Search } from '@lucide/vue';
import { computed, shallowRef, watch } from 'vue';
import ActionButton from '@renderer/components/ActionButton.vue';
import CheckField from '@renderer/components/CheckField.vue';
import MoreDetails from '@renderer/components/MoreDetails.vue';
import NoticeBox from '@renderer/components/NoticeBox.vue';
import NumberField from '@renderer/components/NumberField.vue';
import type { Option } from '@renderer/components/option';
import PanelCard from '@renderer/components/PanelCard.vue';
import SelectField from '@renderer/components/SelectField.vue';
import TextField from '@renderer/components/TextField.vue';
import { listUvcCameras } from '@renderer/live/uvc';
import { useCellStore } from '@renderer/stores/cell';
import { listRealSenses, sayNoneFound, withChosen } from './camera-choices';
import { changeDevice, NEW_ROS_CAMERA, type RealDevices } from './devices';
import LensFile from './LensFile.vue';
import RosSettings from './RosSettings.vue';

type Camera = RealDevices['camera'];

const { camera } = defineProps<{ camera: Camera }>();
const cell = useCellStore();
const found = shallowRef<Option<string>[]>([]);

const KINDS = [
  { value: 'realsense', label: 'RealSense' },
  { value: 'uvc', label: 'Any USB camera' },
  { value: 'folder', label: 'Any camera: it saves to a folder' },
  { value: 'ros', label: 'Any camera on ROS' },
] as const;
const SIZES = [
  { value: '', label: 'Automatic' },
  ...['1920×1080', '1280×720', '848×480', '640×480'].map((value) => ({ value, label: value })),
];

const mustChoose = computed(() => camera.kind === 'realsense' && !camera.serial && found.value.length > 1);
const unchosenLabel = computed(() => (mustChoose.value ? 'None chosen' : 'The only one plugged in'));
const serial = computed(() => (camera.kind === 'realsense' ? camera.serial : undefined));
const chosen = computed((): Option<string> =>
  camera.kind === 'uvc'
    ? { value: camera.deviceId, label: camera.label || 'None chosen' }
    : { value: serial.value ?? '', label: serial.value ?? unchosenLabel.value },
);
const cameras = computed(() => withChosen(found.value, chosen.value));

const lacksLens = computed(
  () => !cell.profile?.intrinsics && (cell.state.camera ? !cell.state.camera.intrinsics : camera.kind === 'folder'),
);

function choose(id: string): Promise<void> {
  const label = cameras.value.find(({ value }) => value === id)?.label;
  return changeDevice('camera', camera.kind === 'uvc' ? { deviceId: id, label } : { serial: id || undefined });
}

async function list(kind: Camera['kind']): Promise<Option<string>[]> {
  return kind === 'uvc'
    ? (await listUvcCameras()).map(({ deviceId, label }) => ({ value: deviceId, label }))
    : listRealSenses();
}

async function search(kind: Camera['kind']): Promise<void> {
  found.value = await list(kind);
  // A webcam is recognised by its picture. Two RealSenses in a cell may well see the same board.
  const isObvious = kind === 'uvc' || found.value.length === 1;
  if (!found.value.length) sayNoneFound();
  else if (isObvious && !found.value.some(({ value }) => value === chosen.value.value))
    await choose(found.value[0].value);
}

// A failure to connect may be that there are several. Any other cause is already on the screen.
watch(
  () => cell.state.failure?.message,
  async (failure) => {
    if (!failure || camera.kind !== 'realsense') return;
    const plugged = await list('realsense').catch(() => []);
    if (camera.kind === 'realsense') found.value = plugged;
  },
  { immediate: true },
);

async function changeKind(kind: Camera['kind']): Promise<void> {
  found.value = [];
  const fresh = { realsense: {}, uvc: { deviceId: '', label: '' }, folder: { path: '' }, ros: NEW_ROS_CAMERA };
  await changeDevice('camera', { kind, ...fresh[kind] });
  if (kind === 'uvc') await search(kind);
}

function changeSize(size: string): Promise<void> {
  const [width, height] = size ? size.split('×').map(Number) : [];
  return changeDevice('camera', { width, height });
}
</script>

<template>
  <PanelCard title="Camera">
    <div class="even">
      <SelectField
        :model-value="camera.kind"
        label="Kind of camera"
        :options="KINDS"
        @update:model-value="changeKind"
      />
      <TextField
        v-if="camera.kind === 'folder'"
        :model-value="camera.path"
        lazy
        label="Folder that it saves to"
        hint="One new PNG, JPEG or BMP at each pose."
        @update:model-value="changeDevice('camera', { path: $event })"
      />
      <div v-else-if="camera.kind !== 'ros'" class="which row">
        <SelectField
          class="grow"
          :model-value="chosen.value"
          label="Which camera"
          :options="cameras"
          @update:model-value="choose"
        />
        <ActionButton :icon="Search" label="Search for cameras" @click="search(camera.kind)" />
      </div>
    </div>
    <RosSettings v-if="camera.kind === 'ros'" :camera />
    <LensFile v-if="lacksLens" />
    <NoticeBox
      v-if="mustChoose"
      tone="warn"
      :message="`${found.length} cameras are plugged in. Which one is to be calibrated?`"
      remedy="The serial number is on the camera's label."
    >
      <ActionButton v-for="{ value, label } in found" :key="value" @click="choose(value)">{{ label }}</ActionButton>
    </NoticeBox>
    <NoticeBox
      v-if="cell.profile?.intrinsics"
      message="This cell uses measured lens values in place of the camera's own."
    >
      <ActionButton @click="cell.update({ intrinsics: null })">Forget them</ActionButton>
    </NoticeBox>
    <NoticeBox v-if="cell.profile?.registration" message="This cell corrects how depth lies on colour.">
      <ActionButton @click="cell.update({ registration: null })">Stop correcting</ActionButton>
    </NoticeBox>
    <MoreDetails v-if="camera.kind === 'realsense'" label="Image settings">
      <div class="even">
        <SelectField
          :model-value="camera.width ? `${camera.width}×${camera.height}` : ''"
          label="Image size"
          :options="SIZES"
          @update:model-value="changeSize"
        />
        <NumberField
          :model-value="camera.exposure && 1000 * camera.exposure"
          label="Exposure"
          unit="ms"
          hint="Empty for automatic"
          optional
          :min="0.1"
          :max="1000"
          @update:model-value="changeDevice('camera', { exposure: $event && $event / 1000 })"
        />
      </div>
      <CheckField
        :model-value="camera.emitter ?? true"
        label="Infrared projector"
        hint="Gives better depth on plain surfaces."
        @update:model-value="changeDevice('camera', { emitter: $event })"
      />
      <CheckField
        :model-value="camera.gyroscope ?? true"
        label="Wait until the gyroscope is still"
        hint="Turn this off if a camera at rest is said to be moving."
        @update:model-value="changeDevice('camera', { gyroscope: $event })"
      />
    </MoreDetails>
  </PanelCard>
</template>

<style scoped>
.which {
  align-items: flex-end;
}
</style>
