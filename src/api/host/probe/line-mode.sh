# shellcheck shell=sh
# Prints the settings of each terminal that is an argument, and then a line with "@".
# GNU and BusyBox name the device with -F, the BSDs with -f. Neither makes it the controlling terminal.
for tty do
  stty -a -F "$tty" || stty -a -f "$tty"
  echo @
done 2>/dev/null
