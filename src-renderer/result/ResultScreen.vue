<script setup lang="ts">
import { computed, ref } from 'vue';
import type { Finding } from '@shared/calibration/result';
import { isNote, limitingFinding } from '@shared/diagnosis/verdict';
import { isWithoutCamera } from '@shared/formats/results/point-words';
import ActionButton from '@renderer/components/ActionButton.vue';
import FindingList from '@renderer/components/FindingList.vue';
import NextButton from '@renderer/components/NextButton.vue';
import NoticeBox from '@renderer/components/NoticeBox.vue';
import PanelCard from '@renderer/components/PanelCard.vue';
import ScreenPage from '@renderer/components/ScreenPage.vue';
import TabBar from '@renderer/components/TabBar.vue';
import SaveWaypoints from '@renderer/hands-free/SaveWaypoints.vue';
import PointsResult from '@renderer/points/PointsResult.vue';
import TouchPanel from '@renderer/points/TouchPanel.vue';
import BaselineNotice from '@renderer/sessions/BaselineNotice.vue';
import { useSessionStore } from '@renderer/stores/session';
import AddViews from './AddViews.vue';
import AdvancedTab from './AdvancedTab.vue';
import ArmPanel from './ArmPanel.vue';
import AxisOffset from './AxisOffset.vue';
import BudgetTab from './BudgetTab.vue';
import CameraPairs from './CameraPairs.vue';
import CameraPicker from './CameraPicker.vue';
import EvidencePanel from './EvidencePanel.vue';
import MountSummary from './MountSummary.vue';
import NeedsResult from './NeedsResult.vue';
import { nextStep } from './next-step';
import ResultPicker from './ResultPicker.vue';
import ResultScene from './ResultScene.vue';
import UsePicker from './UsePicker.vue';
import VerdictBanner from './VerdictBanner.vue';
import ViewsTab from './ViewsTab.vue';

const TABS = [
  { value: 'summary', label: 'Summary' },
  { value: 'views', label: 'Views' },
  { value: 'budget', label: 'Error budget' },
  { value: 'advanced', label: 'Advanced' },
] as const;
const PICTURES = [
  { value: 'evidence', label: 'Evidence' },
  { value: 'scene', label: '3D view' },
] as const;

const session = useSessionStore();
const tab = ref<(typeof TABS)[number]['value']>('summary');
const picture = ref<(typeof PICTURES)[number]['value']>('evidence');

const step = computed(() => {
  const { calibration, detail, result, isOfOpenCell } = session;
  const isRun = detail?.source === 'live' || detail?.source === 'simulated';
  const cell = isRun ? (isOfOpenCell ? 'open' : 'other') : 'none';
  return calibration && nextStep(calibration, { options: result?.options ?? {}, cell });
});

/** The banner has the finding that sets the verdict, and the bar at the bottom has its remedy or its correction. */
const findings = computed(() => {
  const { findings: all = [], views } = session.calibration ?? {};
  const used = views?.used ?? 0;
  const limit = limitingFinding(all, used);
  const isSaid = (each: Finding): boolean => each === limit && each.remedy === step.value?.guidance;
  return {
    problems: all
      .filter((each) => !isNote(each, used) && !isSaid(each))
      .map((each) => (each.fix?.id === limit?.fix?.id ? { ...each, fix: undefined } : each)),
    notes: all.filter((each) => isNote(each, used)).map((each): Finding => ({ ...each, severity: 'info' })),
  };
});

const applyFix = (id: string): Promise<void> =>
  session.solve({ fixes: [...(session.result?.options.fixes ?? []), id] });
</script>

<template>
  <NeedsResult v-slot="{ detail, calibration }">
    <PointsResult v-if="isWithoutCamera(calibration)" :detail :calibration />
    <ScreenPage
      v-else
      :tone="session.solving ? 'info' : calibration.verdict"
      :guidance="session.solving ? 'Solving again.' : step?.guidance"
    >
      <CameraPicker :calibration />
      <VerdictBanner :detail :calibration />
      <div :key="detail.camera" class="columns">
        <PanelCard flush>
          <TabBar v-model="tab" label="Parts of the result" :tabs="TABS" />
          <ViewsTab v-if="tab === 'views'" :key="`${detail.id} ${session.resultIndex}`" :detail :calibration />
          <div v-else :key="tab" class="tab stack grow scroll" role="tabpanel" :aria-label="tab" tabindex="0">
            <template v-if="tab === 'summary'">
              <ResultPicker />
              <NoticeBox v-for="message in detail.damage" :key="message" tone="warn" :message />
              <FindingList
                v-if="findings.problems.length"
                :findings="findings.problems"
                :busy="session.solving"
                @fix="applyFix"
              />
              <TouchPanel :detail :calibration />
              <AxisOffset :calibration />
              <ArmPanel v-if="session.result?.options.kinematics" :detail :calibration />
              <UsePicker :calibration />
              <BaselineNotice v-if="session.resultIndex === detail.results.length - 1" :detail />
              <CameraPairs :calibration :camera="detail.camera" />
              <MountSummary :calibration />
              <ArmPanel v-if="!session.result?.options.kinematics" :detail :calibration />
              <template v-if="findings.notes.length">
                <h3>Notes</h3>
                <FindingList :findings="findings.notes" />
              </template>
            </template>
            <template v-else-if="tab === 'budget'">
              <BudgetTab :budget="calibration.budget" />
              <MountSummary :calibration with-uncertainty />
            </template>
            <AdvancedTab v-else :calibration />
          </div>
        </PanelCard>
        <PanelCard flush>
          <TabBar v-model="picture" label="Pictures of the result" :tabs="PICTURES" />
          <EvidencePanel v-if="picture === 'evidence'" :detail :calibration :result="session.resultIndex" />
          <ResultScene v-else :detail :calibration />
        </PanelCard>
      </div>
      <template v-if="step && session.result" #actions>
        <SaveWaypoints :detail :calibration />
        <NextButton
          v-if="calibration.verdict === 'warn' && !(step.kind === 'go' && step.screen === 'export')"
          to="export"
          kind="secondary"
          >Export with care</NextButton
        >
        <AddViews
          v-if="step.kind === 'add-views'"
          :session-id="detail.id"
          :result="session.result.number"
          :advice="step.guidance"
        />
        <ActionButton
          v-else-if="step.kind === 'solve'"
          kind="primary"
          :busy="session.solving"
          @click="session.solve(step.changes)"
          >{{ step.label }}</ActionButton
        >
        <NextButton v-else-if="step.kind === 'go'" :to="step.screen">{{ step.label }}</NextButton>
      </template>
    </ScreenPage>
  </NeedsResult>
</template>

<style scoped>
.columns {
  --columns: minmax(0, 1fr) minmax(0, 1fr);
}
.tab {
  padding: 16px;
  outline-offset: -2px;
}
</style>
