<nta>
<declaration>clock x;</declaration>
<template><name>P</name>
  <location id="first"><name>first</name></location>
  <location id="goal"><name>goal</name></location>
  <init ref="first"/>
  <transition><source ref="first"/><target ref="goal"/><label kind="guard">x &gt;= 0 &amp;&amp; x &lt;= 0 &amp;&amp; x &gt;= 1</label></transition>
</template>
<system>system P;</system>
</nta>
