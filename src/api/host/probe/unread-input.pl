# Prints a line for each terminal that is an argument: how many bytes of input wait in it, or nothing if
# that cannot be told. No shell command can ask this.
use Fcntl;
my $FIONREAD = $^O eq 'linux' ? 0x541b : 0x4004667f;
for my $path (@ARGV) {
  my ($tty, $count) = (undef, pack('i', 0));
  print unpack('i', $count) if sysopen($tty, $path, O_RDONLY | O_NONBLOCK | O_NOCTTY) && ioctl($tty, $FIONREAD, $count);
  print "\n";
}
