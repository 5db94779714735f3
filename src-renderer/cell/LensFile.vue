<!-- For a camera that does not report its lens values. -->
<script setup lang="ts">
import FileButton from '@renderer/components/FileButton.vue';
import NoticeBox from '@renderer/components/NoticeBox.vue';
import { cellCalls } from '@renderer/stores/cell';

/** Its name, unless it is the first. */
const { camera } = defineProps<{ camera?: string }>();

async function load([file]: File[]): Promise<void> {
  await cellCalls.loadIntrinsics({ camera, name: file.name, bytes: new Uint8Array(await file.arrayBuffer()) });
}
</script>

<template>
  <NoticeBox
    message="This camera's lens values are not known."
    remedy="They can be fitted from the board, but a run shows its uncertainty only if they are given."
  >
    <FileButton @pick="load">Load lens values</FileButton>
  </NoticeBox>
</template>
