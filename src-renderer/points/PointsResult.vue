<!-- The result of a calibration that gives no camera pose: a mapping of the work plane, or a pointer's tip. -->
<script setup lang="ts">
import { computed } from 'vue';
import type { SessionDetail } from '@shared/api/sessions';
import { POINT_KIND_NAMES } from '@shared/calibration/points/point-set';
import type { Calibration } from '@shared/calibration/result';
import { limitingFinding } from '@shared/diagnosis/verdict';
import { pointFacts } from '@shared/formats/results/point-words';
import FactList from '@renderer/components/FactList.vue';
import FindingList from '@renderer/components/FindingList.vue';
import { fixed, millimetres } from '@renderer/components/format';
import NextButton from '@renderer/components/NextButton.vue';
import NoticeBox from '@renderer/components/NoticeBox.vue';
import PanelCard from '@renderer/components/PanelCard.vue';
import ScreenPage from '@renderer/components/ScreenPage.vue';
import AxisOffset from '@renderer/result/AxisOffset.vue';
import ResultPicker from '@renderer/result/ResultPicker.vue';
import VerdictBanner from '@renderer/result/VerdictBanner.vue';
import { useSessionStore } from '@renderer/stores/session';

const { calibration } = defineProps<{ detail: SessionDetail; calibration: Calibration }>();
const session = useSessionStore();
const limit = computed(() => limitingFinding(calibration.findings, calibration.views.used));
const noun = computed(() => (calibration.pointKind === 'tip' ? 'Pose' : 'Point'));

function toggle(index: number): Promise<void> {
  const out = session.result?.options.excludedViews ?? [];
  return session.solve({ excludedViews: out.includes(index) ? out.filter((each) => each !== index) : [...out, index] });
}
</script>

<template>
  <ScreenPage :tone="calibration.verdict" :guidance="limit?.remedy ?? 'This result is fit for use. Next, export it.'">
    <VerdictBanner :detail :calibration />
    <div class="columns">
      <PanelCard :title="POINT_KIND_NAMES[calibration.pointKind!]" scroll>
        <ResultPicker />
        <NoticeBox v-for="message in detail.damage" :key="message" tone="warn" :message />
        <FactList :facts="pointFacts(calibration)" />
        <AxisOffset :calibration />
        <FindingList :findings="calibration.findings.filter((each) => each !== limit)" />
      </PanelCard>
      <PanelCard title="How far the others miss each" scroll>
        <table class="table small">
          <thead>
            <tr>
              <th scope="col">{{ noun }}</th>
              <th scope="col" class="number">X, mm</th>
              <th scope="col" class="number">Y, mm</th>
              <th scope="col" class="number">Missed by</th>
            </tr>
          </thead>
          <tbody>
            <tr v-for="{ index, status, heldOutMm } in calibration.residuals" :key="index">
              <th scope="row">
                <label class="row">
                  <input
                    type="checkbox"
                    :checked="status !== 'excluded'"
                    :disabled="session.solving"
                    :aria-label="`Use ${noun.toLowerCase()} ${index + 1}`"
                    @change="toggle(index)"
                  />
                  {{ index + 1 }}{{ status === 'used' ? '' : ', left out' }}
                </label>
              </th>
              <td v-for="axis in [0, 1]" :key="axis" class="number">
                {{ fixed(1000 * detail.poses[index]?.baseFromFlange.translation[axis], 2) }}
              </td>
              <td class="number">
                <strong>{{ millimetres(heldOutMm) }}</strong>
              </td>
            </tr>
          </tbody>
        </table>
      </PanelCard>
    </div>
    <template #actions>
      <NextButton v-if="calibration.verdict === 'fail'" to="import">Import new points</NextButton>
      <NextButton v-else to="export">{{
        calibration.verdict === 'pass' ? 'Next: Export' : 'Export with care'
      }}</NextButton>
    </template>
  </ScreenPage>
</template>

<style scoped>
.columns {
  --columns: minmax(0, 1fr) minmax(0, 1fr);
}
</style>
