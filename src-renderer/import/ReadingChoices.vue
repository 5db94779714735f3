<script setup lang="ts">
import { computed } from 'vue';
import type { ImportChoices, ImportPreview } from '@shared/api/import';
import { POINT_KIND_NAMES } from '@shared/calibration/points/point-set';
import { DEPTH_UNITS, depthUnitInWords } from '@shared/formats/input/depth';
import { POSE_FORMATS } from '@shared/formats/poses/format';
import { SETUP_OPTIONS } from '@renderer/cell/setups';
import CheckField from '@renderer/components/CheckField.vue';
import ChoiceGroup from '@renderer/components/ChoiceGroup.vue';
import PanelCard from '@renderer/components/PanelCard.vue';
import SelectField from '@renderer/components/SelectField.vue';

const { preview } = defineProps<{ choices: ImportChoices; preview: ImportPreview }>();
const emit = defineEmits<{ change: [changes: ImportChoices] }>();

const FORMATS = [
  { value: '', label: 'Work it out from the data' },
  ...POSE_FORMATS.map(({ id, label }) => ({ value: id, label })),
];
const UNITS = [
  FORMATS[0],
  ...DEPTH_UNITS.map((unit) => ({ value: String(unit), label: `In ${depthUnitInWords(unit)}` })),
];
const POINTS = [FORMATS[0], ...Object.entries(POINT_KIND_NAMES).map(([value, label]) => ({ value, label }))];
const SETUPS = SETUP_OPTIONS.map(({ description, ...option }) => option);
const FILE_LABELS = {
  recording: { poses: "The robot's poses", intrinsics: 'Intrinsics' },
  pairs: { poses: "The robot's poses", cameraPoses: "The camera's poses" },
  result: {},
  session: {},
};

const files = computed(() => [
  { value: '', label: 'Find the file' },
  ...preview.dataFiles.map((path) => ({ value: path, label: path })),
]);
const series = computed(() => [
  { value: '', label: 'Find the images' },
  ...(preview.imageSeries ?? []).map((name) => ({ value: name, label: name })),
]);
const fileChoices = computed(() =>
  preview.dataFiles.length > 1 || preview.failure
    ? (Object.entries(FILE_LABELS[preview.kind]) as ['poses' | 'cameraPoses' | 'intrinsics', string][])
    : [],
);
const change = (key: keyof ImportChoices, value: string): void => emit('change', { [key]: value || undefined });
</script>

<template>
  <PanelCard title="How to read it">
    <SelectField
      v-if="preview.points || (preview.failure && preview.kind !== 'recording')"
      :model-value="choices.points ?? ''"
      label="What the files hold"
      :options="POINTS"
      @update:model-value="change('points', $event)"
    />
    <ChoiceGroup
      v-if="preview.kind !== 'result' && preview.points !== 'tip'"
      :model-value="choices.setup ?? preview.setup ?? (preview.failure ? '' : 'eye-in-hand')"
      label="Where the camera is"
      :options="SETUPS"
      @update:model-value="change('setup', $event)"
    />
    <SelectField
      :model-value="choices.poseFormat ?? ''"
      label="Pose format"
      :options="FORMATS"
      @update:model-value="change('poseFormat', $event)"
    />
    <SelectField
      v-if="preview.images?.withDepth"
      :model-value="String(choices.depthUnit ?? '')"
      label="Depth images"
      :options="UNITS"
      @update:model-value="emit('change', { depthUnit: Number($event) || undefined })"
    />
    <CheckField
      v-if="preview.images?.isTagged"
      :model-value="choices.ignoreExif ?? false"
      label="Ignore the images' EXIF tags"
      hint="For software that takes its frames straight from the camera."
      @update:model-value="emit('change', { ignoreExif: $event })"
    />
    <SelectField
      v-if="series.length > 2"
      :model-value="choices.images ?? ''"
      label="The views"
      :options="series"
      @update:model-value="change('images', $event)"
    />
    <SelectField
      v-for="[key, label] in fileChoices"
      :key
      :model-value="choices[key] ?? ''"
      :label
      :options="files"
      @update:model-value="change(key, $event)"
    />
  </PanelCard>
</template>
