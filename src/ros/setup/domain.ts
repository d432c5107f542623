import { randomInt } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { InputError } from '../../util/errors.js';
import type { Environment } from './cache.js';
import { prefixWith } from './prefixes.js';

/** Domains whose ports stay below Linux's ephemeral range, without the low ones that people give to robots. */
const FIRST_DOMAIN = 50;
const DOMAIN_COUNT = 52;

/** The DDS standard gives domain d the 250 UDP ports from 7400 + 250 d. */
function domainsInUse(): Set<number> {
  const tables = ['/proc/net/udp', '/proc/net/udp6'].filter((table) => existsSync(table));
  const sockets = tables.flatMap((table) => [...readFileSync(table, 'utf8').matchAll(/^ *\d+: \w+:(\w+)/gm)]);
  return new Set(sockets.map(([, port]) => Math.floor((parseInt(port, 16) - 7400) / 250)));
}

/** An abstract socket has one owner at a time, leaves no file, and is freed however its process ends. */
function claim(domain: number): Promise<boolean> {
  return new Promise((resolve) => {
    createServer((connection) => connection.destroy())
      .on('error', () => resolve(false))
      .listen(`\0rondo-ros-domain-${domain}`, () => resolve(true))
      .unref();
  });
}

const DDS_MIDDLEWARES = ['rmw_fastrtps_cpp', 'rmw_cyclonedds_cpp'];

/** Zenoh's nodes find each other only through a router, which may also lead off the machine. So DDS takes its place. */
function withoutZenoh(env: Environment): Record<string, string> {
  const isInstalled = (name: string): boolean => prefixWith(env, `lib/lib${name}.so`) !== undefined;
  const dds = DDS_MIDDLEWARES.find(isInstalled);
  const asked = env.RMW_IMPLEMENTATION;
  const usesZenoh = asked ? asked.includes('zenoh') : !dds && isInstalled('rmw_zenoh_cpp');
  if (!usesZenoh) return {};
  if (dds) return { RMW_IMPLEMENTATION: dds };
  throw new InputError(
    'A simulation cannot be kept to this machine under rmw_zenoh, and this ROS has no DDS middleware. ' +
      `Install one (on Ubuntu: sudo apt install ros-${env.ROS_DISTRO ?? 'jazzy'}-rmw-fastrtps-cpp).`,
  );
}

/**
 * The variables that keep ROS traffic on this machine, in a domain that nothing else here uses and that stays
 * reserved until this process ends. A simulation must never command a real robot.
 */
export async function privateDomain(env: Environment = process.env): Promise<Record<string, string>> {
  const taken = domainsInUse().add(Number(env.ROS_DOMAIN_ID));
  const first = randomInt(DOMAIN_COUNT);
  for (let tried = 0; tried < DOMAIN_COUNT; tried++) {
    const domain = FIRST_DOMAIN + ((first + tried) % DOMAIN_COUNT);
    if (taken.has(domain) || !(await claim(domain))) continue;
    return {
      ROS_DOMAIN_ID: String(domain),
      ROS_AUTOMATIC_DISCOVERY_RANGE: 'LOCALHOST',
      // Each of these could lead discovery off the machine.
      ROS_STATIC_PEERS: '',
      ROS_DISCOVERY_SERVER: '',
      // Humble knows only the older switch.
      ...(env.ROS_DISTRO === 'humble' && { ROS_LOCALHOST_ONLY: '1' }),
      ...withoutZenoh(env),
    };
  }
  throw new InputError(`All ROS domains from ${FIRST_DOMAIN} up are in use on this machine. End some ROS programs.`);
}
