<script setup lang="ts">
import { Calculator, LogOut, Pause, Pencil, Play } from '@lucide/vue';
import { computed, ref, watch } from 'vue';
import { FEWEST_VIEWS } from '@shared/planning/variety';
import ActionButton from '@renderer/components/ActionButton.vue';
import ScreenPage from '@renderer/components/ScreenPage.vue';
import LiveView from '@renderer/live/LiveView.vue';
import LiveScene from '@renderer/scene/LiveScene.vue';
import { useCellStore } from '@renderer/stores/cell';
import { runCalls, useRunStore } from '@renderer/stores/run';
import { notify } from '@renderer/stores/toasts';
import VarietyPanel from '@renderer/teach/VarietyPanel.vue';
import CaptureBar from './CaptureBar.vue';
import { guidanceFor, usableViews } from './run-guidance';
import UncertaintyPanel from './UncertaintyPanel.vue';
import ViewList from './ViewList.vue';
import ViewTally from './ViewTally.vue';

const [run, cell] = [useRunStore(), useCellStore()];
const link = computed(() => cell.state.link);
const isEditing = ref(false);
const state = computed(() => run.state);
const isByHand = computed(() => state.value.mode === 'by-hand');
const isAtRest = computed(() => state.value.phase === 'paused' || state.value.phase === 'waiting');
const pausing = ref(false);
watch(isAtRest, () => (pausing.value = false));

async function pause(): Promise<void> {
  await runCalls.pause();
  pausing.value = true;
}

async function leave(): Promise<void> {
  await runCalls.leave();
  notify({ tone: 'info', message: 'The views are kept. Sessions offers to resume this run.' });
}
</script>

<template>
  <ScreenPage v-bind="guidanceFor(state, link)">
    <div class="columns">
      <div class="stack">
        <div v-if="link?.kind === 'ros'" class="pair columns"><LiveView /><LiveScene /></div>
        <LiveView v-else any-camera />
        <ViewTally class="fixed" :run="state">
          <p v-if="link?.kind === 'listener'" class="muted small numeric clip" aria-live="polite">
            {{ link.latest ? `Robot: ${link.latest.heard}` : `Listening on ${link.host}:${link.port}` }}
            <template v-if="link.latest"><br />Boresight: {{ link.latest.answer }}</template>
          </p>
          <CaptureBar v-else-if="isByHand" :phase="state.phase" />
        </ViewTally>
      </div>
      <div class="stack">
        <VarietyPanel v-if="isByHand" class="fixed" :variety="state.variety" />
        <LiveScene v-else />
        <UncertaintyPanel class="grow" :steps="state.uncertainty" />
      </div>
    </div>
    <ViewList v-if="isEditing" :views="state.views" @close="isEditing = false" />
    <template #actions>
      <template v-if="isAtRest || isByHand">
        <ActionButton :icon="LogOut" :disabled="!isAtRest" @click="leave">Leave the run</ActionButton>
        <ActionButton v-if="isByHand" :icon="Pencil" :disabled="!state.views.length" @click="isEditing = true">
          Edit the views
        </ActionButton>
        <ActionButton
          :kind="state.phase === 'waiting' && state.variety?.enough ? 'primary' : 'secondary'"
          :icon="Calculator"
          :busy="state.phase === 'solving'"
          :disabled="usableViews(state) < FEWEST_VIEWS"
          @click="runCalls.finish()"
        >
          Solve
        </ActionButton>
      </template>
      <ActionButton v-if="state.phase === 'paused'" kind="primary" :icon="Play" @click="run.resume"
        >Resume</ActionButton
      >
      <ActionButton
        v-else-if="!isByHand"
        :icon="Pause"
        :busy="pausing"
        :disabled="state.phase === 'solving'"
        @click="pause"
      >
        {{ pausing ? 'Pausing after this view' : 'Pause' }}
      </ActionButton>
    </template>
  </ScreenPage>
</template>

<style scoped>
.columns {
  --columns: minmax(0, 1fr) 380px;
}
.pair {
  --columns: minmax(0, 1fr) 240px;
}
</style>
