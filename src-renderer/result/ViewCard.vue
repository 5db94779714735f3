<script setup lang="ts">
import type { ViewResidual } from '@shared/calibration/result';
import { millimetres, rounded } from '@renderer/components/format';
import StatusBadge from '@renderer/components/StatusBadge.vue';
import ViewThumbnail from '@renderer/sessions/ViewThumbnail.vue';
import { VIEW_STATUS } from '@renderer/sessions/view-status';

defineProps<{ sessionId: string; camera?: string; hasImage: boolean; residual: ViewResidual; worstMm: number }>();
defineEmits<{ open: [] }>();
const isUsed = defineModel<boolean>({ required: true });
</script>

<template>
  <li class="view" :class="`tone-${VIEW_STATUS[residual.status].tone}`">
    <button
      v-if="hasImage"
      type="button"
      :class="{ faded: !isUsed }"
      :aria-label="`Open view ${residual.index + 1}`"
      @click="$emit('open')"
    >
      <ViewThumbnail :session-id :camera :index="residual.index" />
    </button>
    <StatusBadge
      v-if="residual.status !== 'used'"
      :class="{ over: hasImage }"
      :tone="VIEW_STATUS[residual.status].tone"
    >
      {{ VIEW_STATUS[residual.status].label }}
    </StatusBadge>
    <label class="row">
      <input v-model="isUsed" type="checkbox" :aria-label="`Use view ${residual.index + 1}`" />
      <strong class="grow numeric">{{ residual.index + 1 }}</strong>
      <span class="figures small numeric">
        {{ millimetres(residual.heldOutMm) }}
        <span v-if="residual.rmsPx !== null" class="muted">{{ rounded(residual.rmsPx) }} px</span>
      </span>
    </label>
    <div class="bar" :style="{ width: `${(100 * (residual.heldOutMm ?? 0)) / (worstMm || 1)}%` }" />
  </li>
</template>

<style scoped>
.view {
  position: relative;
  overflow: hidden;
  border: 1px solid var(--line);
  border-radius: var(--radius-small);
  background: var(--sunken);
}
button {
  display: block;
  width: 100%;
  outline-offset: -3px;
}
.faded {
  opacity: 0.35;
}
.over {
  position: absolute;
  top: 4px;
  left: 4px;
  pointer-events: none;
}
label {
  min-height: var(--touch);
  padding: 0 10px;
  cursor: pointer;
}
.figures {
  display: grid;
  line-height: 1.25;
  text-align: right;
}
.bar {
  height: 4px;
  background: var(--tone);
}
</style>
