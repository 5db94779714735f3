<!-- The cameras that take every view together with the first. A cell with one camera sees only the button. -->
<script setup lang="ts">
import { Plus } from '@lucide/vue';
import { computed } from 'vue';
import { namesOfCameras, type CellProfile, type OtherCameraSettings } from '@shared/api/cell-profile';
import { MOST_CAMERAS } from '@shared/calibration/cameras/result';
import ActionButton from '@renderer/components/ActionButton.vue';
import PanelCard from '@renderer/components/PanelCard.vue';
import TextField from '@renderer/components/TextField.vue';
import { useCellStore } from '@renderer/stores/cell';
import OtherCamera from './OtherCamera.vue';

const { profile } = defineProps<{ profile: CellProfile }>();
const cell = useCellStore();
const NAMES = ['second', 'third', 'fourth', 'fifth', 'sixth', 'seventh', 'eighth', 'ninth'];

const names = computed(() => namesOfCameras(profile));
const canAdd = computed(() => names.value.length < MOST_CAMERAS && cell.realDevices?.camera.kind !== 'ros');

const change = (changed: (saved: OtherCameraSettings[]) => OtherCameraSettings[]): Promise<void> =>
  cell.update(({ otherCameras = [] }) => ({ otherCameras: changed(otherCameras) }));

function add(): Promise<void> {
  const name = NAMES.find((each) => !names.value.includes(each))!;
  return change((saved) => [...saved, { name, setup: profile.setup, device: { kind: 'realsense' } }]);
}
</script>

<template>
  <PanelCard v-if="names.length" title="Several cameras">
    <p class="muted">
      All take each view together. A camera need not see the board every time, but it must share some views with
      another.
    </p>
    <TextField
      :model-value="names[0]"
      lazy
      label="Name of the first camera"
      @update:model-value="cell.update({ cameraName: $event })"
    />
  </PanelCard>
  <OtherCamera
    v-for="(camera, place) in profile.otherCameras"
    :key="place"
    :camera
    :state="cell.state.otherCameras?.[place]"
    :first-setup="profile.setup"
    @change="change((saved) => saved.with(place, { ...saved[place], ...$event }))"
    @remove="change((saved) => saved.toSpliced(place, 1))"
  />
  <ActionButton v-if="canAdd" class="add fixed" kind="quiet" :icon="Plus" @click="add">Add a camera</ActionButton>
</template>

<style scoped>
.add {
  align-self: flex-start;
}
</style>
