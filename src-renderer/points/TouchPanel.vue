<!-- For a robot that cannot tilt its tool: the one touch that supplies what its views cannot. -->
<script setup lang="ts">
import { Pointer } from '@lucide/vue';
import { computed, reactive, watchEffect } from 'vue';
import type { SessionDetail } from '@shared/api/sessions';
import type { Calibration } from '@shared/calibration/result';
import { scale, vec3At, type Vec3 } from '@shared/geometry/vector';
import { axesOf } from '@shared/robot/axes';
import ActionButton from '@renderer/components/ActionButton.vue';
import CheckField from '@renderer/components/CheckField.vue';
import MoreDetails from '@renderer/components/MoreDetails.vue';
import { useSessionStore } from '@renderer/stores/session';
import PositionFields from './PositionFields.vue';
import TouchPicture from './TouchPicture.vue';

type Typed = (number | undefined)[];

const { detail, calibration } = defineProps<{ detail: SessionDetail; calibration: Calibration }>();
const session = useSessionStore();
const form = reactive({ position: [] as Typed, released: [] as Typed, tip: [] as Typed, hasTip: false });
const typedOf = (metres?: Vec3): Typed => [0, 1, 2].map((axis) => metres && 1000 * metres[axis]);
const metresOf = (typed: Typed): Vec3 | undefined =>
  typed.includes(undefined) ? undefined : scale(vec3At(typed as number[]), 0.001);
watchEffect(() => {
  const { position, released, tip } = session.result?.options.touch ?? {};
  Object.assign(form, { position: typedOf(position), released: typedOf(released), tip: typedOf(tip), hasTip: !!tip });
});

const cause = computed(() => calibration.findings.find(({ code }) => code === 'no-rotation' || code === 'single-axis'));
const hasFewAxes = computed(() => axesOf(detail.poses.map(({ baseFromFlange }) => baseFromFlange)) < 6);
const isCarried = computed(() => calibration.setup === 'eye-to-hand');
const what = computed(() => (calibration.touchPoint ? 'the ringed point of the target' : "the target's origin"));
const touch = computed(() => {
  const [position, released, tip] = [form.position, form.released, form.tip].map(metresOf);
  if (!position || (isCarried.value && !released) || (form.hasTip && !tip)) return undefined;
  return { position, ...(isCarried.value && { released }), ...(form.hasTip && { tip }) };
});
</script>

<template>
  <MoreDetails
    v-if="cause && !calibration.pointKind"
    :label="hasFewAxes ? 'The touch' : 'My robot cannot tilt its tool'"
    :open="hasFewAxes && calibration.verdict === 'fail'"
  >
    <p class="small">
      {{ isCarried ? 'Let the robot put the target down.' : 'Leave the target where it lay for the views.' }}
      Jog the tool's tip onto {{ what }}, and read the position from the pendant, with the same frame and tool as for
      the views.
    </p>
    <TouchPicture v-if="calibration.touchPoint" :id="detail.id" :point="calibration.touchPoint" />
    <PositionFields v-if="isCarried" v-model="form.released" label="Where the robot let go" />
    <PositionFields v-model="form.position" label="Where the robot touched" />
    <PositionFields v-if="form.hasTip" v-model="form.tip" label="The tip, in the tool's frame" />
    <div class="row">
      <CheckField v-model="form.hasTip" class="grow" label="The pendant's position is not the tip's" />
      <ActionButton
        kind="primary"
        :icon="Pointer"
        :busy="session.solving"
        :disabled="!touch"
        @click="session.solve({ touch, axisOffset: undefined, estimator: undefined })"
      >
        Solve with this touch
      </ActionButton>
    </div>
  </MoreDetails>
</template>
