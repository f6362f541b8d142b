<nta>
<declaration>clock x;</declaration>
<template><name>P</name>
  <location id="goal"><name>goal</name></location>
  <init ref="goal"/>
</template>
<system>system P;</system>
</nta>
