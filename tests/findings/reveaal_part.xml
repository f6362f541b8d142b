<nta>
<template><name>A</name><declaration>clock x, y;</declaration>
  <location id="first"><label kind="invariant">x&lt;=2</label></location>
  <init ref="first"/>
  <transition><source ref="first"/><target ref="first"/><label kind="guard">y&gt;=1</label><label kind="synchronisation">a!</label><label kind="assignment">y=0</label></transition>
</template>
<system>system A;
IO A { a! }</system>
</nta>
