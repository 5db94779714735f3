<script setup lang="ts">
import { modelIn } from '@shared/formats/realsense-models';
import NeedsResult from '@renderer/result/NeedsResult.vue';
import { useSessionStore } from '@renderer/stores/session';
import ExportForm from './ExportForm.vue';

const session = useSessionStore();
</script>

<template>
  <NeedsResult v-slot="{ detail, calibration }">
    <ExportForm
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
