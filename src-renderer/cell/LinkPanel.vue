<script setup lang="ts">
import { Bot, Camera, ListChecks, Plug, Stethoscope, Unplug } from '@lucide/vue';
import { computed, shallowRef } from 'vue';
import type { LinkCheck } from '@shared/api/cell';
import { namesOfCameras, realUrDevices } from '@shared/api/cell-profile';
import ActionButton from '@renderer/components/ActionButton.vue';
import { capitalised } from '@renderer/components/format';
import ModalDialog from '@renderer/components/ModalDialog.vue';
import NoticeBox from '@renderer/components/NoticeBox.vue';
import PanelCard from '@renderer/components/PanelCard.vue';
import StatusBadge from '@renderer/components/StatusBadge.vue';
import LiveView from '@renderer/live/LiveView.vue';
import { cellCalls, useCellStore } from '@renderer/stores/cell';
import { useNavigationStore } from '@renderer/stores/navigation';
import { cameraStatus, robotStatus } from './link-status';

const cell = useCellStore();
const navigation = useNavigationStore();
const checks = shallowRef<LinkCheck[]>();
const names = computed(() => namesOfCameras(cell.profile ?? {}));
const links = computed(() => [
  { name: 'Robot', icon: Bot, ...robotStatus(cell.state) },
  ...(names.value.length > 0 ? names.value : ['']).map((name, k) => ({
    name: `Camera ${name}`.trim(),
    icon: Camera,
    ...cameraStatus({
      ...cell.state,
      camera: k === 0 ? cell.state.camera : (cell.state.otherCameras?.[k - 1] ?? null),
      otherCameras: [],
    }),
  })),
]);

async function connect(): Promise<void> {
  await cell.whenSaved();
  await cellCalls.connect();
}

async function check(): Promise<void> {
  await cell.whenSaved();
  if (cell.profile) checks.value = await cellCalls.check({ devices: cell.profile.devices });
}
</script>

<template>
  <div class="stack">
    <LiveView class="camera" any-camera />
    <PanelCard class="grow" title="Connection" scroll>
      <template v-if="cell.profile && realUrDevices(cell.profile.devices)" #actions>
        <ActionButton kind="quiet" :icon="ListChecks" @click="navigation.go('self-test')">Test the cell</ActionButton>
      </template>
      <template v-for="{ name, icon, tone, word, detail, advice } in links" :key="name">
        <div class="device row">
          <component :is="icon" class="muted" :size="22" />
          <div class="grow">
            <h3>{{ name }}</h3>
            <p class="muted small">{{ detail ?? 'Not connected' }}</p>
          </div>
          <StatusBadge :tone>{{ capitalised(word) }}</StatusBadge>
        </div>
        <NoticeBox v-for="{ message, remedy } in advice" :key="message" tone="warn" :message :remedy />
      </template>
      <NoticeBox
        v-if="cell.state.failure"
        tone="fail"
        :message="cell.state.failure.message"
        :remedy="cell.state.failure.remedy"
      />
      <template #footer>
        <ActionButton class="grow" :icon="Stethoscope" @click="check">Check the links</ActionButton>
        <ActionButton v-if="cell.isConnected" class="grow" :icon="Unplug" @click="cellCalls.disconnect()">
          Disconnect
        </ActionButton>
        <ActionButton
          v-else
          class="grow"
          kind="primary"
          :icon="Plug"
          :busy="cell.state.connection === 'connecting'"
          @click="connect"
        >
          Connect
        </ActionButton>
      </template>
    </PanelCard>
    <ModalDialog v-if="checks" title="The links, one by one" wide @close="checks = undefined">
      <ul class="checks stack">
        <li v-for="{ name, ok, caution, message, remedy } in checks" :key="name">
          <NoticeBox :tone="ok ? (caution ? 'warn' : 'pass') : 'fail'" :message="`${name}: ${message}`" :remedy />
        </li>
      </ul>
      <template #actions>
        <ActionButton @click="check">Check again</ActionButton>
        <ActionButton kind="primary" @click="checks = undefined">Close</ActionButton>
      </template>
    </ModalDialog>
  </div>
</template>

<style scoped>
.frame.camera {
  flex: 0 1 auto;
  max-height: 50%;
  aspect-ratio: 16 / 9;
}
.device {
  gap: 12px;
}
.checks {
  gap: 6px;
}
</style>
