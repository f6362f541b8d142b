<nta>
<template><name>P</name><declaration>clock x;</declaration>
  <location id="first"></location><location id="goal"></location><init ref="first"/>
  <transition><source ref="first"/><target ref="goal"/><label kind="synchronisation">a!</label><label kind="assignment">x = 0, x = 1</label></transition>
</template>
<system>system P;
IO P { a! }</system>
</nta>
