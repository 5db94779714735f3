<!-- How well the camera that is shown is known against each that it is fixed to. -->
<script setup lang="ts">
import { computed } from 'vue';
import type { Calibration } from '@shared/calibration/result';
import { poseFromRows } from '@shared/geometry/pose';
import { norm } from '@shared/geometry/vector';
import { counted, fixed, millimetres } from '@renderer/components/format';

const { calibration, camera } = defineProps<{ calibration: Calibration; camera?: string }>();
const pairs = computed(() =>
  (calibration.cameraPairs ?? [])
    .filter(({ parent, child }) => parent === camera || child === camera)
    .map(({ parent, child, matrix, error95Mm, sharedViews }) => ({
      other: parent === camera ? child : parent,
      distance: `${fixed(1000 * norm(poseFromRows(matrix).translation), 2)} mm`,
      error: millimetres(error95Mm),
      views: counted(sharedViews, 'view'),
    })),
);
</script>

<template>
  <section v-if="pairs.length" class="stack" aria-label="Between the cameras">
    <h3>Between the cameras</h3>
    <p v-for="{ other, distance, error, views } in pairs" :key="other">
      The camera <strong>{{ other }}</strong> is {{ distance }} away. With Boresight's lens values, the pose between the
      two is good to <strong>{{ error }}</strong> at the working distance, 19 times in 20. They shared {{ views }}.
    </p>
  </section>
</template>
