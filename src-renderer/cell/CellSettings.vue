<script setup lang="ts">
import type { CellProfile } from '@shared/api/cell-profile';
import ChoiceGroup from '@renderer/components/ChoiceGroup.vue';
import LengthField from '@renderer/components/LengthField.vue';
import PanelCard from '@renderer/components/PanelCard.vue';
import TextField from '@renderer/components/TextField.vue';
import { useCellStore } from '@renderer/stores/cell';
import CameraSettings from './CameraSettings.vue';
import OtherCameras from './OtherCameras.vue';
import RobotSettings from './RobotSettings.vue';
import { SETUP_OPTIONS } from './setups';
import SimulatorSettings from './SimulatorSettings.vue';
import UseQuestion from './UseQuestion.vue';

defineProps<{ profile: CellProfile }>();
const cell = useCellStore();
</script>

<template>
  <div class="stack scroll">
    <PanelCard title="This cell">
      <div class="even">
        <TextField :model-value="profile.name" lazy label="Name" @update:model-value="cell.update({ name: $event })" />
        <TextField
          :model-value="profile.operator"
          lazy
          label="Operator"
          placeholder="For the report"
          @update:model-value="cell.update({ operator: $event })"
        />
        <LengthField
          :model-value="profile.tolerance ?? undefined"
          label="Tolerance"
          placeholder="Such as 1 mm"
          optional
          @update:model-value="cell.update({ tolerance: $event ?? null })"
        />
      </div>
      <ChoiceGroup
        :model-value="profile.setup"
        label="Where is the camera?"
        :options="SETUP_OPTIONS"
        @update:model-value="cell.update({ setup: $event })"
      />
      <UseQuestion :use="profile.use" />
    </PanelCard>
    <SimulatorSettings v-if="profile.devices.kind === 'simulated'" :devices="profile.devices" />
    <template v-else>
      <RobotSettings :robot="profile.devices.robot" />
      <CameraSettings :camera="profile.devices.camera" />
    </template>
    <OtherCameras :profile />
  </div>
</template>
