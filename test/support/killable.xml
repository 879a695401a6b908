<?xml version="1.0" encoding="UTF-8"?>
<!-- As patient_services.xml, for a node that listens on UDP alone and so has no shared-memory port. -->
<profiles xmlns="http://www.eprosima.com">
  <participant profile_name="udp" is_default_profile="true">
    <rtps><defaultUnicastLocatorList><locator><udpv4/></locator></defaultUnicastLocatorList></rtps>
  </participant>
  <data_writer profile_name="service">
    <qos><reliability><max_blocking_time><sec>20</sec></max_blocking_time></reliability></qos>
  </data_writer>
</profiles>
