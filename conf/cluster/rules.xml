<?xml version="1.0" encoding="UTF-8"?>
<root>
  <model name="service">
    <start_sequence>2</start_sequence>
    <expected_loading>10</expected_loading>
    <running_failure_strategy>RESTART_PROCESS</running_failure_strategy>
  </model>

  <application name="store">
    <start_sequence>1</start_sequence>
    <programs>
      <program name="migrate">
        <start_sequence>1</start_sequence>
        <wait_exit>true</wait_exit>
        <required>true</required>
      </program>
      <program name="database">
        <reference>service</reference>
        <expected_loading>25</expected_loading>
        <required>true</required>
      </program>
    </programs>
  </application>

  <application name="shop">
    <start_sequence>2</start_sequence>
    <programs>
      <program name="web">
        <reference>service</reference>
        <start_sequence>1</start_sequence>
        <required>true</required>
      </program>
      <program pattern="worker_">
        <reference>service</reference>
      </program>
    </programs>
  </application>
</root>
