<script setup lang="ts">
import { useTemplateRef, watchPostEffect, type VNodeChild } from 'vue';
import ActionButton from '@renderer/components/ActionButton.vue';
import ModalDialog from '@renderer/components/ModalDialog.vue';
import { useQuery } from '@renderer/stores/query';
import { CONTENTS, readPage, shownPlace, type Place } from './places';
import { renderPage } from './render';

const { place } = defineProps<{ place: Place }>();
const article = useTemplateRef('article');
const shown = useQuery(
  () => place,
  async (wanted) => ({ ...wanted, markdown: await readPage(wanted.page) }),
);
const PageBody = (): VNodeChild => shown.answer && renderPage(shown.answer.page, shown.answer.markdown);

watchPostEffect(() => {
  const { anchor } = shown.answer ?? {};
  const marks = [...(article.value?.querySelectorAll<HTMLElement>('[data-anchor]') ?? [])];
  const named = marks.filter(({ dataset }) => dataset.anchor === anchor);
  // A finding's own row begins with its code. Other places only mention it.
  const target = named.find((each) => each.matches(':not(code), td:first-child > code')) ?? named.at(0);
  (target?.closest('tr') ?? target ?? article.value)?.scrollIntoView();
});
</script>

<template>
  <ModalDialog title="Manual" wide @close="shownPlace = undefined">
    <div class="page scroll" tabindex="0" role="region" aria-label="Page of the manual">
      <article ref="article" class="stack"><PageBody /></article>
    </div>
    <template #actions>
      <ActionButton kind="quiet" @click="shownPlace = CONTENTS">Contents</ActionButton>
      <ActionButton @click="shownPlace = undefined">Close</ActionButton>
    </template>
  </ModalDialog>
</template>

<style scoped>
.page {
  height: 62vh;
  padding-right: 12px;
}
article :deep(h3) {
  font-size: 20px;
}
article :deep(h4) {
  margin: 10px 0 0;
  font-size: 17px;
}
article :deep(:is(ul, ol)) {
  padding-left: 22px;
  list-style: revert;
}
article :deep(img) {
  width: min(100%, 720px);
  height: auto;
  border: 1px solid var(--line);
}
article :deep(pre) {
  margin: 0;
  padding: 10px;
  background: var(--sunken);
  white-space: pre-wrap;
}
article :deep(td) {
  white-space: normal;
}
</style>
