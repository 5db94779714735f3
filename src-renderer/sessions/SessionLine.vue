<!-- One session in a list. -->
<script setup lang="ts">
import type { SessionRow } from '@shared/api/sessions';
import { counted, dateAndTime, millimetres, plusMinus } from '@renderer/components/format';
import StatusBadge from '@renderer/components/StatusBadge.vue';
import VerdictBadge from '@renderer/components/VerdictBadge.vue';
import { headlineMm } from '@shared/diagnosis/verdict';
import { titleOf } from './rows';

defineProps<{ row: SessionRow }>();
</script>

<template>
  <span class="names grow">
    <strong class="clip">{{ titleOf(row) }}</strong>
    <span class="muted small clip">
      {{
        [
          row.name && row.cellName,
          dateAndTime(row.created),
          counted(row.views, 'view'),
          row.cameras && counted(row.cameras.length, 'camera'),
          row.useLabel,
          row.operator,
          row.notes,
        ]
          .filter(Boolean)
          .join(' · ')
      }}
    </span>
  </span>
  <StatusBadge v-if="row.service" class="fixed" tone="info">In service</StatusBadge>
  <span v-if="row.verdict !== 'fail' && row.error95Mm !== null" class="numeric fixed">{{
    plusMinus(millimetres(headlineMm(row)))
  }}</span>
  <span class="outcome fixed">
    <VerdictBadge v-if="row.verdict" :verdict="row.verdict" />
    <StatusBadge v-else :tone="row.interrupted ? 'warn' : 'neutral'">{{
      row.interrupted ? 'Interrupted' : 'Not solved'
    }}</StatusBadge>
  </span>
</template>

<style scoped>
.names {
  display: grid;
  padding: 4px 0;
}
.outcome {
  display: flex;
  justify-content: flex-end;
  width: 108px;
}
</style>
