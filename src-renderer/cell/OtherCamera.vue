<script setup lang="ts">
import { Search, Trash2 } from '@lucide/vue';
import { computed, shallowRef } from 'vue';
import type { CameraState } from '@shared/api/cell';
import type { OtherCameraSettings } from '@shared/api/cell-profile';
import { SETUPS, type Setup } from '@shared/robot/setup';
import ActionButton from '@renderer/components/ActionButton.vue';
import NoticeBox from '@renderer/components/NoticeBox.vue';
import type { Option } from '@renderer/components/option';
import PanelCard from '@renderer/components/PanelCard.vue';
import SelectField from '@renderer/components/SelectField.vue';
import TextField from '@renderer/components/TextField.vue';
import { useCellStore } from '@renderer/stores/cell';
import { listRealSenses, sayNoneFound, withChosen } from './camera-choices';
import LensFile from './LensFile.vue';
import { SETUP_NAMES } from './setups';

const { camera, state } = defineProps<{ camera: OtherCameraSettings; state?: CameraState; firstSetup: Setup }>();
const emit = defineEmits<{ change: [changes: Partial<OtherCameraSettings>]; remove: [] }>();
const cell = useCellStore();
const found = shallowRef<Option<string>[]>([]);

const PLACES = SETUPS.map((value) => ({ value, label: SETUP_NAMES[value] }));
const KINDS = [
  { value: 'realsense', label: 'RealSense' },
  { value: 'folder', label: 'Any camera: it saves to a folder' },
] as const;

const serial = computed(() => (camera.device.kind === 'realsense' && camera.device.serial) || '');
const serials = computed(() => withChosen(found.value, { value: serial.value, label: serial.value || 'None chosen' }));
const lacksLens = computed(() => !camera.intrinsics && (state ? !state.intrinsics : camera.device.kind === 'folder'));

/** Lens values that were loaded belong to the device that they were loaded for. */
const changeDevice = (device: OtherCameraSettings['device']): void => emit('change', { device, intrinsics: undefined });

async function search(): Promise<void> {
  found.value = await listRealSenses();
  if (!found.value.length) sayNoneFound();
}
</script>

<template>
  <PanelCard :title="`Camera ${camera.name}`">
    <template #actions>
      <ActionButton kind="quiet" :icon="Trash2" :label="`Remove the camera ${camera.name}`" @click="emit('remove')" />
    </template>
    <div class="even">
      <TextField
        :model-value="camera.name"
        lazy
        label="Name of this camera"
        @update:model-value="emit('change', { name: $event })"
      />
      <SelectField
        :model-value="camera.setup"
        label="Where it is"
        :options="PLACES"
        @update:model-value="emit('change', { setup: $event })"
      />
    </div>
    <NoticeBox
      v-if="camera.setup !== firstSetup"
      :message="`It must see the board ${firstSetup === 'eye-in-hand' ? 'on the table' : 'in the hand'}, as the first camera does.`"
      remedy="It sees the board in one place only, so it needs a ChArUco board and known lens values."
    />
    <template v-if="!cell.isSimulated">
      <p v-if="cell.canMove" class="muted small">
        {{
          camera.setup === 'eye-in-hand'
            ? "The tool's size in the work zone must include this camera."
            : 'The work zone must keep the arm clear of this camera and its stand.'
        }}
      </p>
      <div class="even">
        <SelectField
          :model-value="camera.device.kind"
          label="Kind of this camera"
          :options="KINDS"
          @update:model-value="changeDevice($event === 'folder' ? { kind: 'folder', path: '' } : { kind: 'realsense' })"
        />
        <TextField
          v-if="camera.device.kind === 'folder'"
          :model-value="camera.device.path"
          lazy
          label="Its folder"
          @update:model-value="emit('change', { device: { kind: 'folder', path: $event } })"
        />
        <div v-else class="which row">
          <SelectField
            class="grow"
            :model-value="serial"
            label="Its serial number"
            :options="serials"
            @update:model-value="changeDevice({ kind: 'realsense', serial: $event || undefined })"
          />
          <ActionButton :icon="Search" label="Search for this camera" @click="search" />
        </div>
      </div>
      <LensFile v-if="lacksLens" :camera="camera.name" />
      <NoticeBox v-if="camera.intrinsics" message="This camera uses lens values from a file.">
        <ActionButton @click="emit('change', { intrinsics: undefined })">Forget them</ActionButton>
      </NoticeBox>
    </template>
  </PanelCard>
</template>

<style scoped>
.which {
  align-items: flex-end;
}
</style>
