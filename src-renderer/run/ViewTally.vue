<script setup lang="ts">
import { Check, TriangleAlert, X } from '@lucide/vue';
import { computed } from 'vue';
import type { RunState } from '@shared/api/run';
import { counted } from '@renderer/components/format';
import MeterBar from '@renderer/components/MeterBar.vue';
import PanelCard from '@renderer/components/PanelCard.vue';
import { useCellStore } from '@renderer/stores/cell';

const { run } = defineProps<{ run: RunState }>();
const toCome = computed(() => Math.max(0, (run.total ?? 0) - run.views.length));
const cell = useCellStore();
const others = computed(() =>
  (cell.profile?.otherCameras ?? []).map(({ name }, k) => ({
    name,
    seen: run.views.filter(({ otherPoints }) => otherPoints?.[k]).length,
  })),
);
</script>

<template>
  <PanelCard>
    <MeterBar
      v-if="run.total"
      label="Views captured"
      :fraction="run.views.length / run.total"
      :text="`${run.views.length} of ${run.total}`"
    />
    <h2 v-else class="small" aria-live="polite">{{ counted(run.views.length, 'view') }} captured</h2>
    <ol v-if="run.views.length + toCome" class="views row wrap scroll" aria-label="Views" tabindex="0">
      <li
        v-for="({ points, isDoubted }, index) in run.views"
        :key="index"
        :class="points && !isDoubted ? 'tone-pass' : 'tone-warn'"
        :aria-label="`View ${index + 1}: ${points ? counted(points, 'point') : 'target not found'}${isDoubted ? ', pose in doubt' : ''}`"
      >
        <component :is="isDoubted ? TriangleAlert : points ? Check : X" :size="15" :stroke-width="2.6" />
      </li>
      <li
        v-for="ahead in toCome"
        :key="`${ahead} ahead`"
        class="tone-neutral numeric"
        :class="{ current: ahead === 1 }"
      >
        {{ run.views.length + ahead }}
      </li>
    </ol>
    <p v-for="{ name, seen } in others" :key="name" class="small" :class="{ muted: seen > 0 || !run.views.length }">
      The camera {{ name }} saw the target in {{ seen }} of {{ counted(run.views.length, 'view') }}.
    </p>
    <slot />
  </PanelCard>
</template>

<style scoped>
h2 {
  font-weight: 560;
}
.views {
  gap: 4px;
  max-height: 64px;
}
li {
  display: grid;
  place-items: center;
  width: 30px;
  height: 30px;
  border-radius: 6px;
  background: var(--tone-soft);
  color: var(--tone);
  font-size: 12px;
}
.current {
  box-shadow: inset 0 0 0 2px var(--accent);
  color: var(--text);
}
</style>
