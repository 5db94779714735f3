<script setup lang="ts">
import { modelIn } from '@shared/formats/realsense-models';
import { isWithoutCamera } from '@shared/formats/results/point-words';
import PointsExport from '@renderer/points/PointsExport.vue';
import NeedsResult from '@renderer/result/NeedsResult.vue';
import { useSessionStore } from '@renderer/stores/session';
import ExportForm from './ExportForm.vue';

const session = useSessionStore();
</script>

<template>
  <NeedsResult v-slot="{ detail, calibration }">
    <PointsExport
      v-if="isWithoutCamera(calibration)"
      :id="detail.id"
      :key="`points ${detail.id}`"
      :result="session.resultIndex"
      :calibration
    />
    <ExportForm
      v-else
      :id="detail.id"
      :key="detail.id"
      :camera="detail.camera"
      :result="session.resultIndex"
      :calibration
      :is-use-stated="!!session.result?.options.use"
      :is-known-ur="!!detail.arm"
      :is-known-camera="detail.equipment.some(([label, name]) => label === 'Camera' && modelIn(name))"
    />
  </NeedsResult>
</template>
