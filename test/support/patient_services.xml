<?xml version="1.0" encoding="UTF-8"?>
<!-- A server that has yet to discover its client drops the answer after this time: 0.1 s if unset. -->
<profiles xmlns="http://www.eprosima.com">
  <data_writer profile_name="service">
    <qos><reliability><max_blocking_time><sec>20</sec></max_blocking_time></reliability></qos>
  </data_writer>
</profiles>
