<nta>
<declaration>clock x; int[0,1] i = 0; int[0,1] j = 0;</declaration>
<template><name>P</name>
  <location id="first"><name>first</name></location>
  <location id="goal"><name>goal</name></location>
  <init ref="first"/>
  <transition><source ref="first"/><target ref="first"/><label kind="guard">i == 0</label><label kind="assignment">i = 1, j = i</label></transition>
  <transition><source ref="first"/><target ref="goal"/><label kind="guard">j == 1</label></transition>
</template>
<system>system P;</system>
</nta>
