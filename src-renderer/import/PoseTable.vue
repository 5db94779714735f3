<script setup lang="ts">
import { computed } from 'vue';
import type { PosesPreview } from '@shared/api/import';
import type { Pose } from '@shared/geometry/pose';
import { rpyFromRotation } from '@shared/geometry/rotation';
import { toDegrees } from '@shared/geometry/units';
import { axesOf } from '@shared/robot/axes';
import { fixed } from '@renderer/components/format';

const { rows } = defineProps<{ label: string; rows: PosesPreview['rows'] }>();

const HEADINGS = ['x, mm', 'y, mm', 'z, mm', 'Roll, °', 'Pitch, °', 'Yaw, °'];

const COLUMNS = { 3: [0, 1, 2], 4: [0, 1, 2, 5], 6: [0, 1, 2, 3, 4, 5] };
const columns = computed(() => COLUMNS[rows.length > 1 ? axesOf(rows.map(({ pose }) => pose)) : 6]);

const cellsOf = ({ translation, rotation }: Pose): string[] =>
  [...translation.map((metres) => 1000 * metres), ...rpyFromRotation(rotation).map(toDegrees)].map((value) =>
    fixed(value, 2),
  );
</script>

<template>
  <table class="table small">
    <thead>
      <tr>
        <th scope="col">{{ label }}</th>
        <th v-for="column in columns" :key="column" class="number" scope="col">{{ HEADINGS[column] }}</th>
      </tr>
    </thead>
    <tbody>
      <tr v-for="(row, index) in rows" :key="index">
        <th scope="row">{{ row.label }}</th>
        <td v-for="column in columns" :key="column" class="number">{{ cellsOf(row.pose)[column] }}</td>
      </tr>
    </tbody>
  </table>
</template>
