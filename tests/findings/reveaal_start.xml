<nta>
<template><name>A</name><declaration>clock x;</declaration>
  <location id="first"></location>
  <location id="second"></location>
  <init ref="first"/>
  <transition><source ref="first"/><target ref="second"/><label kind="synchronisation">a!</label></transition>
</template>
<template><name>B</name><declaration>clock x;</declaration>
  <location id="first"><label kind="invariant">x&lt;=1</label></location>
  <location id="second"></location>
  <init ref="first"/>
  <transition><source ref="first"/><target ref="second"/><label kind="synchronisation">a!</label></transition>
</template>
<system>system A, B;
IO A { a! }
IO B { a! }</system>
</nta>
