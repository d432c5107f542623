import type { Command } from 'commander';
import { guardMemory } from '../memory/guard.js';
import { missionWorld } from '../mission-world.js';
import { printWarnings } from '../warnings.js';

function printWorld(file: string, { harmonic = false, lidar = false }: { harmonic?: boolean; lidar?: boolean }): void {
  const { sdf, warnings } = missionWorld(file, harmonic || lidar ? { lidar } : undefined);
  printWarnings(warnings);
  process.stdout.write(sdf);
}

export function define(program: Command): void {
  program
    .command('world')
    .description("print an SDF world for Gazebo, from the mission's map or graph")
    .argument('<mission>', 'the mission file')
    .option('--harmonic', "add the systems with which Gazebo Harmonic drives the world's robot")
    .option('--lidar', "as --harmonic, and render the robot's lidar, which needs OpenGL")
    .hook('preAction', guardMemory)
    .action(printWorld);
}
