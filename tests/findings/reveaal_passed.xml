<nta>
<template><name>A</name><declaration>clock x;</declaration>
  <location id="first"><label kind="invariant">x&lt;=1</label></location>
  <location id="stuck"><label kind="invariant">x&lt;=0</label></location>
  <init ref="first"/>
  <transition><source ref="first"/><target ref="stuck"/><label kind="guard">x&lt;=0</label><label kind="synchronisation">a!</label></transition>
  <transition><source ref="first"/><target ref="stuck"/><label kind="guard">x&gt;=1</label><label kind="synchronisation">a!</label><label kind="assignment">x=0</label></transition>
</template>
<system>system A;
IO A { a! }</system>
</nta>
