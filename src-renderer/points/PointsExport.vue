<!-- A mapping or a tip, as a file. -->
<script setup lang="ts">
import { Download } from '@lucide/vue';
import { computed, ref } from 'vue';
import type { Calibration } from '@shared/calibration/result';
import { POINT_EXPORTS } from '@shared/formats/results/point-words';
import ActionButton from '@renderer/components/ActionButton.vue';
import CodeBlock from '@renderer/components/CodeBlock.vue';
import { download } from '@renderer/components/download';
import PanelCard from '@renderer/components/PanelCard.vue';
import QueryState from '@renderer/components/QueryState.vue';
import ScreenPage from '@renderer/components/ScreenPage.vue';
import SelectField from '@renderer/components/SelectField.vue';
import { useQuery } from '@renderer/stores/query';
import { sessionCalls } from '@renderer/stores/session';

const { id, result, calibration } = defineProps<{ id: string; result: number; calibration: Calibration }>();
const formats = computed(() =>
  Object.entries(POINT_EXPORTS[calibration.pointKind === 'tip' ? 'tip' : 'plane']).map(([value, label]) => ({
    value,
    label,
  })),
);
const format = ref('yaml');
const file = useQuery(() => ({ id, result, format: format.value }), sessionCalls.export);
</script>

<template>
  <ScreenPage :tone="calibration.verdict" :guidance="calibration.summary">
    <PanelCard
      :title="calibration.pointKind === 'tip' ? 'The tip' : 'The mapping of the work plane'"
      class="grow"
      scroll
    >
      <SelectField v-model="format" label="Format" :options="formats" />
      <QueryState v-slot="{ answer }" :query="file" waiting="Writing the file">
        <CodeBlock :label="answer.name" :text="answer.text ?? ''" />
      </QueryState>
    </PanelCard>
    <template #actions>
      <ActionButton
        kind="primary"
        :icon="Download"
        :disabled="!file.answer || file.waiting"
        @click="download(file.answer!)"
      >
        Save the file
      </ActionButton>
    </template>
  </ScreenPage>
</template>
