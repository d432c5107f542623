string path                    # Such as "maps/hospital.pgm". It is only a name: nothing is read or written there.
uint8[] data
