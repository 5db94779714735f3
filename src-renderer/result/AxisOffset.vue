<!-- For an arm that turns about one axis only: the one distance that its views cannot tell. -->
<script setup lang="ts">
import { Ruler } from '@lucide/vue';
import { computed, ref, watchEffect } from 'vue';
import type { Calibration } from '@shared/calibration/result';
import ActionButton from '@renderer/components/ActionButton.vue';
import NumberField from '@renderer/components/NumberField.vue';
import { useSessionStore } from '@renderer/stores/session';
import { nearestAxis } from './describe-mount';

const { calibration } = defineProps<{ calibration: Calibration }>();
const session = useSessionStore();
const ALIGNED_DEG = 1;
const offsetMm = ref<number>();
watchEffect(() => {
  const given = session.result?.options.axisOffset;
  offsetMm.value = given === undefined ? undefined : 1000 * given;
});

const isWanted = computed(() => calibration.findings.some(({ code }) => code === 'single-axis'));
const label = computed(() => {
  const direction = calibration.undetermined.find(({ kind }) => kind === 'translation')?.direction;
  const axis = direction && nearestAxis(direction);
  const origin = calibration.setup === 'eye-in-hand' ? 'flange' : 'base';
  return `From the ${origin} to the ${calibration.pointKind === 'tip' ? 'tip' : 'camera'}, along ${axis && axis.offDeg < ALIGNED_DEG ? axis.name : 'the axis it turns about'}`;
});
</script>

<template>
  <div v-if="isWanted" class="offset row">
    <NumberField v-model="offsetMm" class="grow" :label unit="mm" optional />
    <ActionButton
      :icon="Ruler"
      :busy="session.solving"
      @click="session.solve({ axisOffset: offsetMm && offsetMm / 1000, touch: undefined })"
    >
      Solve with this distance
    </ActionButton>
  </div>
</template>

<style scoped>
.offset {
  align-items: flex-end;
}
</style>
