<script setup lang="ts">
import { Archive, FileCheck2, Files, FolderInput, Images, Table2 } from '@lucide/vue';
import EmptyState from '@renderer/components/EmptyState.vue';
import FileButton from '@renderer/components/FileButton.vue';
import PanelCard from '@renderer/components/PanelCard.vue';

defineEmits<{ pick: [files: File[]] }>();

const KINDS = [
  {
    icon: Images,
    title: 'Images with poses',
    text: 'PNG, JPEG or BMP, with poses in a table, a spreadsheet, JSON, YAML or NumPy.',
  },
  {
    icon: Table2,
    title: 'Pose pairs or points',
    text: "Samples from MoveIt, easy_handeye2, ViSP or Zivid. Touched points, or a pointer's poses.",
  },
  {
    icon: FileCheck2,
    title: 'A calibration',
    text: "Another tool's result, a URDF or a launch file, to check against a session.",
  },
  { icon: Archive, title: 'A packed session', text: 'A .boresight file from another PC, with its images and results.' },
];
</script>

<template>
  <div class="zone grow">
    <EmptyState
      :icon="FolderInput"
      title="Drop files or a folder here"
      text="A zip of a folder or a ROS bag works too."
    >
      <FileButton kind="primary" folder @pick="$emit('pick', $event)">Choose a folder</FileButton>
      <FileButton :icon="Files" multiple @pick="$emit('pick', $event)">Choose files</FileButton>
    </EmptyState>
  </div>
  <div class="even">
    <PanelCard v-for="{ icon, title, text } in KINDS" :key="title">
      <div>
        <h2 class="row"><component :is="icon" :size="18" />{{ title }}</h2>
        <p class="muted small">{{ text }}</p>
      </div>
    </PanelCard>
  </div>
</template>

<style scoped>
.zone {
  display: grid;
  place-items: center;
  min-height: 240px;
  border: 2px dashed var(--line-strong);
  border-radius: var(--radius);
}
h2 {
  margin-bottom: 4px;
  font-size: 14px;
}
</style>
