<script setup lang="ts">
import NumberField from '@renderer/components/NumberField.vue';

defineProps<{ label: string }>();
/** Millimetres. */
const model = defineModel<(number | undefined)[]>({ required: true });
</script>

<template>
  <fieldset>
    <legend class="small">{{ label }}</legend>
    <div class="even">
      <NumberField
        v-for="(axis, k) in 'XYZ'"
        :key="axis"
        :model-value="model[k]"
        :label="axis"
        unit="mm"
        optional
        @update:model-value="model = model.with(k, $event)"
      />
    </div>
  </fieldset>
</template>

<style scoped>
fieldset {
  min-width: 0;
  margin: 0;
  padding: 0;
  border: 0;
}
legend {
  padding: 0 0 4px;
  font-weight: 600;
}
</style>
