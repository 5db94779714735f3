<script setup lang="ts">
import { Calculator } from '@lucide/vue';
import { computed, ref } from 'vue';
import type { SessionDetail } from '@shared/api/sessions';
import type { Calibration } from '@shared/calibration/result';
import ActionButton from '@renderer/components/ActionButton.vue';
import { counted } from '@renderer/components/format';
import ViewBrowser from '@renderer/sessions/ViewBrowser.vue';
import { useSessionStore } from '@renderer/stores/session';
import ViewCard from './ViewCard.vue';

const { calibration } = defineProps<{ detail: SessionDetail; calibration: Calibration }>();
const session = useSessionStore();
const alreadyOut = session.result?.options.excludedViews ?? [];
const leftOut = ref(new Set(alreadyOut));
const opened = ref<number>();

/** Two streams of poses give thousands of pairs. */
const PAGE = 120;
const shownCount = ref(PAGE);

const isChanged = computed(
  () => leftOut.value.size !== alreadyOut.length || alreadyOut.some((index) => !leftOut.value.has(index)),
);
const worstMm = computed(() =>
  calibration.residuals.reduce((worst, { heldOutMm }) => Math.max(worst, heldOutMm ?? 0), 0),
);
const solve = (): Promise<void> => session.solve({ excludedViews: [...leftOut.value].sort((a, b) => a - b) });
</script>

<template>
  <div class="views grow scroll" role="tabpanel" aria-label="Views">
    <ul>
      <ViewCard
        v-for="residual in calibration.residuals.slice(0, shownCount)"
        :key="residual.index"
        :session-id="detail.id"
        :camera="detail.camera"
        :has-image="!!detail.poses[residual.index]?.hasImage"
        :residual
        :worst-mm
        :model-value="!leftOut.has(residual.index)"
        @update:model-value="$event ? leftOut.delete(residual.index) : leftOut.add(residual.index)"
        @open="opened = residual.index"
      />
    </ul>
    <ActionButton v-if="shownCount < calibration.residuals.length" kind="quiet" @click="shownCount += PAGE">
      Show more
    </ActionButton>
  </div>
  <div class="foot row fixed">
    <p class="muted small grow">
      Each bar is how far a calibration made without that view misses it. Untick a view to leave it out.
    </p>
    <ActionButton :icon="Calculator" :busy="session.solving" :disabled="!isChanged" @click="solve">
      {{ leftOut.size ? `Solve without ${counted(leftOut.size, 'view')}` : 'Solve again' }}
    </ActionButton>
  </div>
  <ViewBrowser
    v-if="opened !== undefined"
    :detail
    :result="session.resultIndex"
    :first="opened"
    @close="opened = undefined"
  />
</template>

<style scoped>
ul {
  display: grid;
  grid-template-columns: repeat(auto-fill, minmax(150px, 1fr));
  gap: 10px;
  padding: 12px;
}
.foot {
  padding: 8px 8px 8px 16px;
  border-top: 1px solid var(--line);
}
</style>
