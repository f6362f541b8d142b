<nta>
<template><name>A</name><declaration>clock x;</declaration>
  <location id="first"></location>
  <init ref="first"/>
  <transition><source ref="first"/><target ref="first"/><label kind="synchronisation">a!</label></transition>
</template>
<template><name>B</name><declaration>clock x;</declaration>
  <location id="first"></location>
  <init ref="first"/>
  <transition><source ref="first"/><target ref="first"/><label kind="guard">x&gt;=0</label><label kind="synchronisation">a!</label></transition>
</template>
<system>system A, B;
IO A { a! }
IO B { a! }</system>
</nta>
