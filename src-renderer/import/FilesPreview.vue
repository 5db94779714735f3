<script setup lang="ts">
import { computed } from 'vue';
import type { ImportPreview } from '@shared/api/import';
import { POINT_KIND_NAMES } from '@shared/calibration/points/point-set';
import FactList from '@renderer/components/FactList.vue';
import { fixed } from '@renderer/components/format';
import NoticeBox from '@renderer/components/NoticeBox.vue';
import PanelCard from '@renderer/components/PanelCard.vue';
import ImportThumbnail from './ImportThumbnail.vue';
import PoseTable from './PoseTable.vue';

const { preview } = defineProps<{ preview: ImportPreview; revision?: number; ignoreExif?: boolean }>();

const TITLES = { recording: 'Images with poses', pairs: 'Pose pairs', result: 'A calibration', session: 'A session' };
const THUMBNAILS = 6;

function posesInWords({ count, readings }: NonNullable<ImportPreview['poses']>): string {
  if (readings.length < 2) return [count, ...readings].join(', in ');
  return `${count}, shown as ${readings[0]}. The images will decide among ${readings.length} ways to read them.`;
}

const facts = computed(() => {
  const { images, poses, intrinsics: lens, result, failure } = preview;
  const noLens = images && !failure && 'None: they will be fitted from the board';
  const rows = {
    Images:
      images &&
      `${images.count}, each ${images.width} × ${images.height}${images.withDepth ? `, ${images.withDepth} with depth` : ''}`,
    Poses: poses && posesInWords(poses),
    Intrinsics: lens
      ? `Focal length ${fixed(lens.fx, 1)} px, centre (${fixed(lens.cx, 1)}, ${fixed(lens.cy, 1)})`
      : noLens,
    'Read as': result && result.kind,
    Frames: result?.parent && `${result.child} in ${result.parent}`,
    Files: !images && preview.dataFiles.slice(0, 8).join(', '),
  };
  return Object.entries(rows).filter((row): row is [string, string] => !!row[1]);
});
</script>

<template>
  <PanelCard :title="preview.points ? POINT_KIND_NAMES[preview.points] : TITLES[preview.kind]" scroll>
    <NoticeBox
      v-if="preview.failure"
      class="lines"
      role="alert"
      tone="fail"
      :message="preview.failure.message"
      :remedy="preview.failure.remedy"
    />
    <div v-if="preview.images" class="thumbnails">
      <ImportThumbnail
        v-for="number in Math.min(THUMBNAILS, preview.images.count)"
        :key="`${revision} ${number}`"
        :index="number - 1"
        :images="preview.images.name"
        :ignore-exif
      />
    </div>
    <FactList :facts />
    <NoticeBox
      v-for="{ message, remedy, severity } in preview.findings"
      :key="message"
      :tone="severity"
      :message
      :remedy="severity === 'info' ? undefined : remedy"
    />
    <PoseTable v-if="preview.poses" :label="preview.images ? 'Image' : 'Robot pose'" :rows="preview.poses.rows" />
    <PoseTable
      v-if="preview.result"
      label="Pose of"
      :rows="[{ label: preview.result.child ?? 'The camera', pose: preview.result.parentFromChild }]"
    />
  </PanelCard>
</template>

<style scoped>
.thumbnails {
  display: grid;
  grid-template-columns: repeat(6, minmax(0, 1fr));
  gap: 6px;
}
.lines {
  white-space: pre-line;
}
</style>
