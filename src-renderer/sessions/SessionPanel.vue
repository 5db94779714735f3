<script setup lang="ts">
import { GitCompareArrows, Images, Trash2 } from '@lucide/vue';
import { computed, ref } from 'vue';
import type { SessionRow } from '@shared/api/sessions';
import { VERDICT_NAMES } from '@shared/diagnosis/verdict-names';
import { faring, otherAnswers, useWords } from '@shared/formats/results/answer-words';
import { describeTarget } from '@renderer/board/target-kinds';
import { SETUP_NAMES } from '@renderer/cell/setups';
import ActionButton from '@renderer/components/ActionButton.vue';
import FactList from '@renderer/components/FactList.vue';
import { capitalised, counted, dateAndTime } from '@renderer/components/format';
import FormField from '@renderer/components/FormField.vue';
import NoticeBox from '@renderer/components/NoticeBox.vue';
import PanelCard from '@renderer/components/PanelCard.vue';
import QueryState from '@renderer/components/QueryState.vue';
import { useQuery } from '@renderer/stores/query';
import { sessionCalls, useSessionStore } from '@renderer/stores/session';
import { notify } from '@renderer/stores/toasts';
import BaselineNotice from './BaselineNotice.vue';
import CompareDialog from './CompareDialog.vue';
import InterruptedNotice from './InterruptedNotice.vue';
import { serviceInWords, titleOf } from './rows';
import SessionLabels from './SessionLabels.vue';
import ViewBrowser from './ViewBrowser.vue';
import ViewThumbnail from './ViewThumbnail.vue';

const { row, others } = defineProps<{ row: SessionRow; others: readonly SessionRow[] }>();
const { id } = row;
const session = useSessionStore();
const detail = useQuery(
  () => session.revision,
  () => sessionCalls.open({ id }),
);
const notes = ref(row.notes);
const dialog = ref<'views' | 'compare'>();
const comparable = computed(() => others.filter((other) => other.id !== id && other.verdict));

const facts = computed(() => {
  const { target, equipment = [], results } = detail.answer ?? {};
  const latest = results?.at(-1)?.calibration;
  const all: [string, string | null | undefined][] = [
    ['Recorded', dateAndTime(row.created)],
    ['Source', capitalised(row.source.replace('-', ' '))],
    ['Setup', row.cameras ? null : row.setup && SETUP_NAMES[row.setup]],
    [
      'Cameras',
      latest?.cameras?.map(({ name, verdict }) => `${name}: ${VERDICT_NAMES[verdict]}`).join(', ') ??
        row.cameras?.join(', '),
    ],
    ['Target', target && describeTarget(target)],
    ['Use', row.useLabel],
    [
      'Other uses',
      latest &&
        otherAnswers(latest)
          .map((other) => `${useWords(other).label}: ${faring(other)}.`)
          .join(' '),
    ],
    ...equipment,
  ];
  return [...new Map(all.filter((fact): fact is [string, string] => !!fact[1]))];
});

async function moveToBin(): Promise<void> {
  await sessionCalls.moveToBin({ id });
  if (session.detail?.id === id) await session.close();
  notify({
    tone: 'info',
    message: 'The session is in the bin.',
    action: { label: 'Undo', run: () => sessionCalls.restore({ id }) },
  });
}
</script>

<template>
  <PanelCard :title="titleOf(row)" scroll>
    <template #actions
      ><ActionButton kind="quiet" :icon="Trash2" label="Move to the bin" @click="moveToBin"
    /></template>
    <InterruptedNotice v-if="row.interrupted" :session="row" />
    <QueryState v-slot="{ answer }" :query="detail" waiting="Opening the session">
      <NoticeBox v-for="message in answer.damage" :key="message" tone="warn" :message />
      <NoticeBox v-if="row.service" :message="serviceInWords(row.service)" />
      <SessionLabels :detail="answer" />
      <button
        v-if="answer.poses.some(({ hasImage }) => hasImage)"
        type="button"
        class="cover"
        @click="dialog = 'views'"
      >
        <ViewThumbnail :session-id="id" :index="answer.poses.findIndex(({ hasImage }) => hasImage)" />
        <span class="caption row small"
          ><Images :size="16" />Step through {{ counted(answer.poses.length, 'view') }}</span
        >
      </button>
      <FormField v-slot="{ control }" label="Notes">
        <textarea
          v-bind="control"
          v-model="notes"
          rows="2"
          maxlength="20000"
          @change="sessionCalls.setNotes({ id, notes })"
        />
      </FormField>
      <BaselineNotice :detail="answer" />
      <FactList :facts />
      <ViewBrowser v-if="dialog === 'views'" :detail="answer" @close="dialog = undefined" />
    </QueryState>
    <CompareDialog v-if="dialog === 'compare'" :row :others="comparable" @close="dialog = undefined" />
    <template #footer>
      <ActionButton
        class="grow"
        :icon="GitCompareArrows"
        :disabled="!row.verdict || !comparable.length"
        @click="dialog = 'compare'"
      >
        Compare
      </ActionButton>
      <ActionButton class="grow" kind="primary" :disabled="!detail.answer" @click="session.showResult(id)">
        Open the result
      </ActionButton>
    </template>
  </PanelCard>
</template>

<style scoped>
.cover {
  position: relative;
  overflow: hidden;
  border-radius: var(--radius-small);
}
.caption {
  position: absolute;
  bottom: 8px;
  left: 8px;
  padding: 5px 10px;
  border-radius: 6px;
  background: var(--picture);
  color: var(--rail-text);
  font-weight: 540;
}
</style>
