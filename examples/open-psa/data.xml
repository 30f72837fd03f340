<?xml version="1.0" encoding="UTF-8"?>
<!-- Invented figures for cooling.xml. -->
<opsa-mef>
  <model-data>
    <define-parameter name="pump-fails-to-start"><float value="0.02"/></define-parameter>
    <define-parameter name="valve-rate" unit="hours-1"><float value="5e-6"/></define-parameter>
    <define-basic-event name="power">
      <label>The power supply is lost</label>
      <float value="0.001"/>
    </define-basic-event>
    <define-basic-event name="valve">
      <label>The quench valve has seized</label>
      <exponential><parameter name="valve-rate"/><system-mission-time/></exponential>
    </define-basic-event>
  </model-data>
</opsa-mef>
