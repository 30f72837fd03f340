<?xml version="1.0" encoding="UTF-8"?>
<!-- An invented model. Its probabilities are in data.xml. -->
<opsa-mef name="reactor-cooling">
  <define-initiating-event name="runaway" event-tree="response"/>

  <define-event-tree name="response">
    <define-functional-event name="cooling"/>
    <define-functional-event name="quench"/>
    <define-sequence name="cooled"><label>The batch is cooled</label></define-sequence>
    <define-sequence name="quenched"><label>The batch is lost</label></define-sequence>
    <define-sequence name="burst"><label>The reactor bursts</label></define-sequence>
    <initial-state>
      <fork functional-event="cooling">
        <path state="works">
          <collect-formula><not><gate name="no-cooling"/></not></collect-formula>
          <sequence name="cooled"/>
        </path>
        <path state="fails">
          <collect-formula><gate name="no-cooling"/></collect-formula>
          <fork functional-event="quench">
            <path state="works">
              <collect-formula><not><gate name="no-quench"/></not></collect-formula>
              <sequence name="quenched"/>
            </path>
            <path state="fails">
              <collect-formula><gate name="no-quench"/></collect-formula>
              <sequence name="burst"/>
            </path>
          </fork>
        </path>
      </fork>
    </initial-state>
  </define-event-tree>

  <define-fault-tree name="cooling">
    <define-gate name="no-cooling">
      <label>No cooling water</label>
      <or>
        <basic-event name="power"/>
        <and><basic-event name="pump-a"/><basic-event name="pump-b"/></and>
      </or>
    </define-gate>
    <define-CCF-group name="pumps" model="beta-factor">
      <members><basic-event name="pump-a"/><basic-event name="pump-b"/></members>
      <distribution><parameter name="pump-fails-to-start"/></distribution>
      <factor level="2"><float value="0.1"/></factor>
    </define-CCF-group>
  </define-fault-tree>

  <define-fault-tree name="quench">
    <define-gate name="no-quench">
      <label>No quench</label>
      <or><basic-event name="power"/><basic-event name="valve"/></or>
    </define-gate>
  </define-fault-tree>
</opsa-mef>
